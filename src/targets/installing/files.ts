// The files of a solver's package, from a folder, an archive or a server, held in memory until they are verified.
import { lstatSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { Parser } from 'tar';
import { fetch } from 'undici';
import { InputError, messageOf } from '../../support/errors.js';
import { proxyAgent } from './proxy.js';

/** By relative path, with forward slashes. */
export type PackageFiles = ReadonlyMap<string, Uint8Array>;

const MAX_BYTES = 256 * 2 ** 20;
const TOO_LARGE = `it holds more than ${MAX_BYTES / 2 ** 20} MiB, which no package of this solver does`;

/** `source` is a folder, a tar, tar.gz or zip file, or the URL of one. */
export async function readPackage(source: string, signal?: AbortSignal): Promise<PackageFiles> {
  if (/^https?:\/\//i.test(source)) return unpack(await download(source, signal), source);
  const found = statSync(source, { throwIfNoEntry: false });
  if (!found) throw new InputError('no such folder or archive', { file: source });
  if (found.isDirectory()) return readFolder(source);
  if (found.size > MAX_BYTES) throw new InputError(TOO_LARGE, { file: source });
  return unpack(readFileSync(source), source);
}

/** The files below the folder that holds `landmark`, which is where the package starts. */
export function packageRoot(files: PackageFiles, landmark: string): PackageFiles | undefined {
  const [path] = [...files.keys()]
    .filter((name) => `/${name}`.endsWith(`/${landmark}`))
    .sort((a, b) => a.length - b.length);
  if (path === undefined) return undefined;
  const root = path.slice(0, -landmark.length);
  return new Map(
    [...files].flatMap(([name, bytes]) => (name.startsWith(root) ? [[name.slice(root.length), bytes] as const] : [])),
  );
}

async function download(url: string, signal?: AbortSignal): Promise<Buffer> {
  const dispatcher = proxyAgent();
  let begun = false;
  try {
    const response = await fetch(url, { dispatcher, signal });
    if (!response.ok || !response.body)
      throw new Error(`the server answered ${response.status} ${response.statusText}`);
    begun = true;
    const chunks: Uint8Array[] = [];
    let bytes = 0;
    for await (const chunk of response.body as AsyncIterable<Uint8Array>) {
      bytes += chunk.length;
      if (bytes > MAX_BYTES) throw new Error(TOO_LARGE);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks);
  } catch (error) {
    signal?.throwIfAborted();
    const cause = messageOf((error instanceof Error && error.cause) || error);
    throw new Error(
      `the download of ${url} ${begun ? 'was cut off' : 'failed'}: ${cause}. Try again, or fetch it elsewhere and pass it with --from.`,
    );
  } finally {
    await dispatcher.destroy();
  }
}

function readFolder(folder: string): PackageFiles {
  const files = new Map<string, Uint8Array>();
  let bytes = 0;
  const add = (relative: string): void => {
    for (const name of readdirSync(join(folder, relative)).filter((entry) => !entry.startsWith('.'))) {
      const path = join(folder, relative, name);
      const target = statSync(path, { throwIfNoEntry: false });
      if (lstatSync(path).isDirectory()) add(posix.join(relative, name));
      else if (target?.isFile()) {
        bytes += target.size;
        if (bytes > MAX_BYTES) throw new InputError(TOO_LARGE, { file: folder });
        files.set(posix.join(relative, name), readFileSync(path));
      }
    }
  };
  add('');
  return files;
}

async function unpack(archive: Buffer, source: string): Promise<PackageFiles> {
  const files = new Map<string, Uint8Array>();
  const inside = (name: string, entry = name): string => {
    const path = posix.normalize(name.replaceAll('\\', '/'));
    if (!/^(?:\/|\w:|\.\.(?:\/|$))/.test(path)) return path;
    throw new InputError(`the entry "${entry}" leads out of the archive's folder`, { file: source });
  };
  try {
    if (archive.toString('latin1', 0, 2) === 'PK') {
      let bytes = 0;
      const filter = ({ name, originalSize }: { name: string; originalSize: number }): boolean => {
        bytes += originalSize;
        if (bytes > MAX_BYTES) throw new InputError(TOO_LARGE, { file: source });
        return !inside(name).endsWith('/');
      };
      for (const [name, content] of Object.entries(unzipSync(archive, { filter }))) files.set(inside(name), content);
    } else {
      const tar =
        archive.toString('hex', 0, 2) === '1f8b' ? gunzipSync(archive, { maxOutputLength: MAX_BYTES }) : archive;
      for (const { path, type, target, content } of await tarEntries(tar)) {
        if (target)
          inside(type === 'Link' || posix.isAbsolute(target) ? target : posix.join(posix.dirname(path), target), path);
        const name = inside(path);
        if (type.endsWith('File')) files.set(name, Buffer.concat(content));
      }
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`this is not a whole tar, tar.gz or zip archive (${messageOf(error)})`, { file: source });
  }
  return files;
}

interface TarEntry {
  readonly path: string;
  readonly type: string;
  /** Of a link. */
  readonly target?: string;
  readonly content: Buffer[];
}

function tarEntries(tar: Buffer): Promise<TarEntry[]> {
  return new Promise((resolve, reject) => {
    const entries: TarEntry[] = [];
    const parser = new Parser({
      strict: true,
      onReadEntry(entry) {
        const content: Buffer[] = [];
        entries.push({ path: entry.path, type: entry.type, target: entry.linkpath, content });
        entry.on('data', (chunk: Buffer) => content.push(chunk));
      },
    });
    parser.on('error', reject);
    parser.on('end', () => resolve(entries));
    parser.end(tar);
  });
}
