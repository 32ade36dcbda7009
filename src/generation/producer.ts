import { DeadlineError } from '../essence/index.js';
import { type Configuration, configurationKey } from '../racing/space.js';
import { TooLargeError } from '../support/errors.js';
import { Deadline } from './deadline.js';
import { dataFeatures } from './instance/features.js';
import { hashesOf, packProfile } from './instance/profile.js';
import { instanceText } from './instance/text.js';
import type { Drawer, GeneratorCompiler } from './language.js';
import type { WorkerRequest, WorkerResponse, WorkerResult, WorkerSetup } from './protocol.js';
import { Repair } from './repair.js';
import { solvingDrawer } from './solving-drawer.js';
import type { GenerationFailure } from './types.js';

const MAX_HELD_CONFIGURATIONS = 64;
/** In variables and constraints over all held models, which take about a kilobyte each. */
const MAX_HELD_SIZE = 200_000;

interface Prepared {
  readonly drawer: Drawer;
  readonly repaired?: Configuration;
}

/** What a worker does: compiles configurations, keeps the most recently used ones, and draws candidates from them. */
export class Producer {
  /** Least recently used first. */
  private readonly held = new Map<string, Prepared>();
  private readonly repair?: Repair;

  constructor(
    private readonly compile: GeneratorCompiler,
    private readonly setup: WorkerSetup,
  ) {
    const { repairPath } = setup.options;
    if (repairPath) this.repair = new Repair(repairPath, setup.givens);
  }

  async produce({ key, configuration, seed, parent, continues, fingerprints }: WorkerRequest): Promise<WorkerResponse> {
    const deadline = new Deadline(this.setup.options.limits.seconds);
    const known = continues ? this.held.get(key) : undefined;
    this.held.delete(key);
    try {
      const prepared = known ?? (await this.prepare(configuration, deadline));
      if ('status' in prepared) return { result: prepared, dropped: [key] };
      for (const fingerprint of fingerprints) prepared.drawer.exclude(fingerprint);
      const result = this.resultOf(prepared.drawer.draw(seed, deadline, parent), prepared);
      this.held.set(key, prepared);
      return { result: prepared.repaired ? { ...result, repaired: prepared.repaired } : result, dropped: this.evict() };
    } catch (error) {
      if (error instanceof DeadlineError)
        return { result: { status: 'generator-timeout', reason: error.message }, dropped: [key] };
      if (!(error instanceof TooLargeError)) throw error;
      return { result: { status: 'generator-too-large', reason: error.message }, dropped: [key] };
    }
  }

  private async prepare(asked: Configuration, deadline: Deadline): Promise<Prepared | GenerationFailure> {
    const mended = this.repair?.apply(asked, deadline) ?? { configuration: asked };
    if ('status' in mended) return mended;
    const { configuration } = mended;
    const compiled = await this.compile(configuration, deadline);
    if ('status' in compiled) return compiled;
    const drawer = 'model' in compiled ? solvingDrawer(compiled, this.setup.fields) : compiled;
    const changed = configurationKey(configuration) !== configurationKey(asked);
    return { drawer, repaired: changed ? configuration : undefined };
  }

  private resultOf(sample: ReturnType<Drawer['draw']>, { drawer }: Prepared): WorkerResult {
    if (sample === 'timeout') return { status: 'generator-timeout' };
    if (sample === 'none') return { status: drawer.excluded > 0 ? 'generator-exhausted' : 'generator-unsat' };
    const { instance, fingerprint, choices } = sample;
    return {
      status: 'generated',
      text: instanceText(instance, this.setup.fields, this.setup.options.format, this.setup.enums),
      fingerprint,
      choices,
      profile: packProfile(hashesOf(instance)),
      features: dataFeatures(instance),
    };
  }

  /** The newest configuration stays whatever its size. */
  private evict(): string[] {
    const dropped: string[] = [];
    let size = 0;
    for (const { drawer } of this.held.values()) size += drawer.size;
    for (const [key, { drawer }] of this.held) {
      if (this.held.size === 1 || (this.held.size <= MAX_HELD_CONFIGURATIONS && size <= MAX_HELD_SIZE)) break;
      this.held.delete(key);
      size -= drawer.size;
      dropped.push(key);
    }
    return dropped;
  }
}
