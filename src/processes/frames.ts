import type { Readable } from 'node:stream';
import { deserialize, serialize } from 'node:v8';

const HEADER_BYTES = 4;

/** A value as its length followed by its structured clone. */
export function frame(value: unknown): Buffer {
  const body = serialize(value);
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeUInt32BE(body.length);
  return Buffer.concat([header, body]);
}

export function onFrames<Value>(stream: Readable, receive: (value: Value) => void): void {
  let chunks: Buffer[] = [];
  let held = 0;
  let needed = HEADER_BYTES;
  stream.on('data', (chunk: Buffer) => {
    chunks.push(chunk);
    held += chunk.length;
    while (held >= needed) {
      const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
      chunks = [bytes];
      needed = HEADER_BYTES + bytes.readUInt32BE();
      if (held < needed) return;
      const body = bytes.subarray(HEADER_BYTES, needed);
      chunks = [bytes.subarray(needed)];
      held -= needed;
      needed = HEADER_BYTES;
      receive(deserialize(body) as Value);
    }
  });
}
