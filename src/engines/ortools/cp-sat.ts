import { createRequire } from 'node:module';
import type { Timer } from '../../processes/clock.js';
import type { CodeTier } from '../../wasm/compile.js';
import { describeCrash } from '../../wasm/crash.js';
import type { ModelProto, Parameters, Response } from './proto.js';
import { compileRuntime, type Runtime } from './runtime.js';

/** The part of the optional package protobufjs that is used here. */
interface MessageType {
  encode(message: object): { finish(): Uint8Array };
  decode(bytes: Uint8Array): object;
  toObject(message: object, options: object): Response;
}
interface Protobuf {
  parse(schema: string): { root: { lookupType(name: string): MessageType } };
}

const SOLUTION_EVENT = 1;
/** WebAssembly memory never shrinks, so an instance that has grown past this is dropped. */
const LARGEST_KEPT_MEMORY_BYTES = 256 * 2 ** 20;
const QUOTED_LINES = 4;
/**
 * CP-SAT stops as soon as a step as long as its longest recent one would pass its limit. So that it gives up none of
 * ours, its own is this much later, and its clock leaps there when ours runs out.
 */
const FORESIGHT_SECONDS = 5;

/** CP-SAT in this process. A solve blocks it. */
export class CpSat {
  readonly parameterSchema: string;
  private runtime?: Runtime;
  private readonly types: Readonly<Record<'model' | 'response' | 'parameters', MessageType>>;

  static async load(tier: CodeTier): Promise<CpSat> {
    const printed: string[] = [];
    const clock = { milliseconds: () => Date.now() };
    const makeRuntime = compileRuntime(tier, () => clock.milliseconds());
    const instantiate = () => makeRuntime((line) => printed.push(line) > QUOTED_LINES && printed.shift());
    return new CpSat(await instantiate(), instantiate, printed, clock);
  }

  private constructor(
    runtime: Runtime,
    private readonly instantiate: () => Promise<Runtime>,
    private readonly printed: string[],
    private readonly clock: { milliseconds: () => number },
  ) {
    const { parse }: Protobuf = createRequire(import.meta.url)('protobufjs');
    this.runtime = runtime;
    const models = parse(runtime.ccall('get_cp_model_schema', 'string', [], [])).root;
    this.parameterSchema = runtime.ccall('get_sat_parameters_schema', 'string', [], []);
    this.types = {
      model: models.lookupType('CpModelProto'),
      response: models.lookupType('CpSolverResponse'),
      parameters: parse(this.parameterSchema).root.lookupType('SatParameters'),
    };
  }

  /** Replaces an instance that has crashed or swollen. `solve` does so itself unless this was called first. */
  async prepare(): Promise<Runtime> {
    if (!this.runtime) {
      globalThis.gc?.();
      this.runtime = await this.instantiate();
    }
    return this.runtime;
  }

  encode(model: ModelProto): Uint8Array {
    return this.types.model.encode(model).finish();
  }

  /**
   * Searches until `timer` runs out, and reads that as its wall clock. Solutions come only when the search has ended,
   * each with its true time if that is within the limit.
   */
  async solve(
    model: Uint8Array,
    parameters: Parameters,
    timer: Pick<Timer, 'limitSeconds' | 'quickElapsed'>,
    onSolution: (found: Response) => void,
  ): Promise<Response> {
    const origin = this.clock.milliseconds();
    this.clock.milliseconds = () => {
      const seconds = timer.quickElapsed();
      return origin + 1000 * (seconds < timer.limitSeconds ? seconds : seconds + FORESIGHT_SECONDS);
    };
    const maxTimeInSeconds = timer.limitSeconds - timer.quickElapsed() + FORESIGHT_SECONDS;
    const reply = await this.call(model, this.types.parameters.encode({ ...parameters, maxTimeInSeconds }).finish());
    const { response } = this.types;
    let at = 4;
    const next = (): Response => {
      const start = at + 4;
      at = start + reply.readUInt32LE(at);
      const options = { enums: String, longs: Number, defaults: true, arrays: true };
      return response.toObject(response.decode(reply.subarray(start, at)), options);
    };
    // A count, then that many events of a type byte and a message, then the final message. Each message has its length.
    for (let events = reply.readUInt32LE(0); events > 0; events--) {
      at++;
      onSolution(next());
    }
    return next();
  }

  private async call(model: Uint8Array, parameters: Uint8Array): Promise<Buffer> {
    const runtime = await this.prepare();
    this.runtime = undefined;
    this.printed.length = 0;
    try {
      const pointers = [model, parameters, new Uint8Array(4)].map((bytes) => {
        const pointer = runtime._malloc(Math.max(1, bytes.length));
        if (pointer === 0) throw new Error('bad_alloc');
        runtime.HEAPU8.set(bytes, pointer);
        return pointer;
      });
      const [modelAt, parametersAt, lengthAt] = pointers;
      const replyAt = await runtime._solve_model_with_callback_events(
        modelAt,
        model.length,
        parametersAt,
        parameters.length,
        SOLUTION_EVENT,
        lengthAt,
      );
      const length = new DataView(runtime.HEAPU8.buffer).getUint32(lengthAt, true);
      const reply = Buffer.from(runtime.HEAPU8.subarray(replyAt, replyAt + length));
      runtime._free_buffer(replyAt);
      for (const pointer of pointers) runtime._free(pointer);
      if (runtime.HEAPU8.length <= LARGEST_KEPT_MEMORY_BYTES) this.runtime = runtime;
      return reply;
    } catch (thrown) {
      throw new Error([`CP-SAT crashed: ${describeCrash(thrown)}`, ...this.printed].join('\n'));
    }
  }
}
