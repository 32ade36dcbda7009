// Turns the faulty instances of a run, or the disagreements of a comparison, into findings, one for each cause.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Editor } from '../../generation/editor.js';
import type { ExtremeSource } from '../../generation/extremes/source.js';
import { hasAll, traitsOf } from '../../generation/extremes/traits.js';
import { isSmaller, sizeOf } from '../../generation/shrinking/steps.js';
import { CandidateFiles, originOf } from '../../store/candidates.js';
import { readWholeFault } from '../../store/faults.js';
import { describeFinding, type Finding, nextFindingFolder, readFindings } from '../../store/findings.js';
import type { Evaluation } from '../../store/records.js';
import type { Run } from '../../store/run.js';
import { sha256 } from '../../support/files.js';
import { withAnySignal } from '../../support/jobs.js';
import { alikeFindings, commonTraits, findingWith, isWorthShrinking } from './causes.js';
import { writeFinding } from './folder.js';
import type { Judge } from './judge.js';
import { type FaultFindingGoal, findingFault, SameFault } from './properties.js';
import { Shrinking, untilStopped } from './shrinking.js';

/** The FlatZinc gets this share of the time for shrinking, on top of it. */
const FLATZINC_SHARE = 0.25;

/** The folders under `findings/` are its whole state, so a resumed run takes up the faults that none of them lists. */
export class Collector {
  private readonly findings: Finding[];
  private examined = 0;
  private isBusy = false;

  constructor(
    private readonly run: Run,
    private readonly goal: FaultFindingGoal,
    private readonly source: ExtremeSource,
    private readonly judge: Judge,
    private readonly shrinkSeconds: number,
    private readonly onFinding?: (finding: Finding) => void,
  ) {
    this.findings = readFindings(run.directory);
    for (const { folder, traits } of this.findings) source.steering.met(folder, traits);
  }

  /** What a run's stop rules count. */
  get progress(): { readonly count: number; readonly cpuSeconds: number } {
    return { count: this.findings.length, cpuSeconds: this.judge.cpuSeconds };
  }

  /**
   * Shrinks and files the faults that are new in the journal. One job does so at a time, and the others go on searching.
   * After an abort the faults are filed as they stand, so that none is left without a finding.
   */
  async collect(signal: AbortSignal): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      while (this.examined < this.run.evaluations.length) {
        const evaluation = this.run.evaluations[this.examined++];
        this.source.manners.judged(evaluation.instanceHash ?? '', evaluation.instanceType === 'sat');
        const isFiled = () => this.findings.some(({ evaluations }) => evaluations.includes(evaluation.id));
        const fault = findingFault(this.goal, evaluation);
        if (fault && !isFiled()) await this.file(evaluation.id, fault, signal);
      }
    } finally {
      this.isBusy = false;
    }
  }

  private async file(id: number, listed: Evaluation['faults'][number], signal: AbortSignal): Promise<void> {
    const { run, goal, judge } = this;
    const first = readWholeFault(join(run.directory, listed.folder), listed.solver);
    const files = new CandidateFiles(run, judge.format);
    const stored = files.read(id);
    const origin = originOf(stored);
    const firstText = readFileSync(files.dataFile(stored), 'utf8');
    const property = new SameFault(judge, goal, first, signal);
    // The same symptom on the other side of a comparison has another cause.
    const cause = {
      kind: first.kind,
      symptom: property.symptom,
      ...(goal.kind === 'compared' && { side: first.solver }),
    };
    const alike = alikeFindings(this.findings, cause);
    const editor = new Editor(this.source, Object.keys(run.header.experiment.parameters ?? {}), first.seed, signal);
    const deadline = AbortSignal.timeout(Math.ceil(1000 * this.shrinkSeconds));

    let shrinking: Shrinking | undefined;
    let known: Finding | undefined;
    await untilStopped([signal], async () => {
      const own = new Shrinking(editor, await editor.open(origin, firstText), property, deadline);
      shrinking = own;
      known = await own.shown(`the fault of evaluation ${id}`, () => shrinkAmong(alike, own, deadline));
    });

    const needed = shrinking?.needed;
    const present = shrinking ? traitsOf(shrinking.best.outline).map(({ text }) => text) : [];
    // Without a test of its traits, a fault is taken to have a known cause if it could have.
    const kin = known ?? (needed ? findingWith(alike, needed) : (findingWith(alike, present) ?? alike.at(0)));
    const shared = {
      folder: kin?.folder ?? nextFindingFolder(run.directory, first.kind),
      traits: commonTraits(kin?.traits ?? [], needed ?? []),
      evaluations: [...(kin?.evaluations ?? []), id],
    };
    if (kin && !(shrinking && improvesOn(kin, shrinking))) {
      this.keep({ ...kin, ...shared }, kin);
      describeFinding({ ...kin, ...shared });
      return;
    }
    const text = shrinking?.best.candidate.text ?? firstText;
    const faulty = property.faultOn(text);
    const unshrunk = { members: {}, isMinimal: false, rate: { seen: 0, tries: 0 } };
    const described = { ...cause, reason: faulty.fault.reason, ...unshrunk, ...shrinking?.description, ...shared };
    const write = (limit: AbortSignal) =>
      writeFinding(
        { ...described, origin: { ...(shrinking?.best.origin ?? origin), hash: sha256(text) } },
        { text, faulty: { ...faulty, signal: limit } },
        judge,
      );
    const limit = AbortSignal.timeout(Math.ceil(1000 * FLATZINC_SHARE * this.shrinkSeconds));
    const finding = await (signal.aborted ? write(signal) : withAnySignal([signal, limit], write));
    this.keep(finding, kin);
    if (!kin) this.onFinding?.(finding);
  }

  private keep(finding: Finding, earlier?: Finding): void {
    this.findings.splice(earlier ? this.findings.indexOf(earlier) : this.findings.length, 1, finding);
    this.source.steering.met(finding.folder, finding.traits);
  }
}

/** Shrinks as far as is worth while. Returns the finding that the fault belongs to, if that shows on the way. */
async function shrinkAmong(
  alike: readonly Finding[],
  shrinking: Shrinking,
  deadline: AbortSignal,
): Promise<Finding | undefined> {
  const known = await knownCause(alike, shrinking);
  if (known && !isWorthShrinking(known)) return known;
  // Another cause must not slip into a known one, which would then get the credit.
  if (!known) shrinking.isExcluded = (outline) => alike.some(({ traits }) => hasAll(outline, traits));
  await untilStopped([deadline], async () => {
    if (known?.isMinimal) shrinking.rate = known.rate;
    else if (!(await shrinking.measureRate())) return;
    await shrinking.dropMembers();
    const isNoSmaller = known?.isMinimal && known.size && sizeOf(shrinking.best.outline).parts >= known.size.parts;
    if (!isNoSmaller || known.traits.length === 0) await shrinking.shrink();
  });
  if (shrinking.rate.seen === 0 || (known && !shrinking.isMinimal)) return known;
  await shrinking.findNeededTraits();
  return known?.traits.length === 0 ? undefined : known;
}

/**
 * A fault has a known cause if the instance has that cause's traits and needs them. If it does not need them, the
 * shrinking goes on without. A cause that needs no trait could be behind any fault.
 */
async function knownCause(alike: readonly Finding[], shrinking: Shrinking): Promise<Finding | undefined> {
  for (const finding of alike) {
    if (!hasAll(shrinking.best.outline, finding.traits)) continue;
    for (const trait of finding.traits) {
      const plain = await shrinking.without(trait);
      if (typeof plain !== 'object') continue;
      shrinking.best = plain;
      break;
    }
    if (hasAll(shrinking.best.outline, finding.traits)) return finding;
  }
  return alike.find(({ traits }) => traits.length === 0);
}

/** An instance that is fully shrunk gives way to one that is not only if that has fewer parts. */
function improvesOn({ size, isMinimal }: Finding, shrinking: Shrinking): boolean {
  if (shrinking.rate.seen === 0) return false;
  if (!size) return true;
  const own = sizeOf(shrinking.best.outline);
  if (isMinimal === shrinking.isMinimal) return isSmaller(own, size);
  return isMinimal ? own.parts < size.parts : own.parts <= size.parts;
}
