export { type Cell, writeCsv } from './csv.js';
export { assertVacant, createDirectory, freshDirectory } from './directory.js';
export { type FaultContext, readFault, writeFault } from './faults.js';
export { JournalWriter, journalLine, readJournal } from './journal.js';
export { type Lock, lockDirectory } from './lock.js';
export { assertModelsUnchanged, copyModel, modelHash } from './models.js';
export { type Evaluation, type Header, runRecordSchema } from './records.js';
export {
  type AcceptedEvaluation,
  acceptedOf,
  elitesOf,
  firstRun,
  formatConfiguration,
  isRunDirectory,
  problemFiles,
  problemIdentity,
  problemName,
  type Run,
  readRun,
} from './run.js';
export { type Summary, summarise, writeSummary } from './summary.js';
