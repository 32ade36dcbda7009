export { writeCsv } from './csv.js';
export { assertVacant, createDirectory, freshDirectory } from './directory.js';
export { type FaultContext, writeFault } from './faults.js';
export { restoreInstances, withoutLostInstances } from './instances.js';
export { JournalWriter, journalLine, readJournal, readPlannedJournal } from './journal.js';
export { type Lock, lockDirectory } from './lock.js';
export {
  type BenchmarkSet,
  isSetDirectory,
  type Judging,
  judgingSchema,
  MANIFEST,
  readSet,
  writtenJudging,
} from './manifest.js';
export { assertModelsUnchanged, modelHash } from './models.js';
export {
  type Evaluation,
  type Header,
  listedFaultSchema,
  machineSchema,
  rivalFields,
  runRecordSchema,
  type Solvers,
  solversSchema,
} from './records.js';
export {
  type AcceptedEvaluation,
  acceptedOf,
  elitesOf,
  formatConfiguration,
  isRunDirectory,
  isUnchecked,
  machineOf,
  problemFiles,
  problemIdentity,
  problemName,
  type Run,
  readRun,
  startOf,
} from './run.js';
export { type Summary, summarise, writeSummary } from './summary.js';
