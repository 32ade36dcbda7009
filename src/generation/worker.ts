import { serve } from '../processes/serve.js';
import { essenceCompiler } from './essence/compile.js';
import { Producer } from './producer.js';
import type { WorkerRequest, WorkerResponse, WorkerSetup } from './protocol.js';

let producer: Producer;

serve<WorkerSetup | WorkerRequest, WorkerResponse | undefined>(async (message) => {
  if ('key' in message) return producer.produce(message);
  const compiler =
    message.language === 'essence'
      ? essenceCompiler(message)
      : await (await import('./minizinc/compile.js')).miniZincCompiler(message);
  producer = new Producer(compiler, message);
  return undefined;
});
