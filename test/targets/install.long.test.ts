import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { Header } from 'tar';
import { beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { sha256 } from '../../src/support/files.js';
import { listSolvers, resolveSolver } from '../../src/targets/index.js';
import { install, recipeFor } from '../../src/targets/installing/install.js';
import { picatRecipe } from '../../src/targets/installing/picat.js';
import { routeOf } from '../../src/targets/solvers/resolve.js';
import { hasThrottle } from '../../src/targets/solvers/yuck.js';
import { autoig } from '../support/cli.js';
import { scratch } from '../support/scratch.js';
import { hideNativeMiniZinc } from './support.js';

const answering = (values: string) => `#!/bin/sh\necho 'x = array1d(1..3, [${values}]);'\necho ----------\n`;
const LIBRARY = 'predicate fzn_all_different_int(array[int] of var int: x);\n';
const PACKAGE = {
  fzn_picat_sat: answering('3, 2, 1'),
  'fzn_picat_sat.pi': 'main => true.\n',
  'mznlib/fzn_all_different_int.mzn': LIBRARY,
};

function recipeOf(files = PACKAGE, url = '') {
  const sums = {
    fzn_picat_sat: sha256(files.fzn_picat_sat),
    'fzn_picat_sat.pi': sha256(files['fzn_picat_sat.pi']),
    mznlib: sha256(`${sha256(LIBRARY)}  fzn_all_different_int.mzn\n`),
  };
  return picatRecipe({ commit: '0123456789', url, sums });
}

/** An entry is a file's text, or the fields of its header. */
function tarGz(entries: object) {
  const blocks = Object.entries(entries).flatMap(([path, entry]) => {
    const content = Buffer.from(typeof entry === 'string' ? entry : '');
    const header = new Header({ path, type: 'File', size: content.length, ...(typeof entry === 'object' && entry) });
    header.encode();
    return [header.block, content, Buffer.alloc((512 - (content.length % 512)) % 512)];
  });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(1024)]));
}

const zip = (files: object) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)])));
const under = (folder: string, files: object) =>
  Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
const fileOf = (bytes: Uint8Array) => join(scratch({ archive: bytes }), 'archive');

async function serve(respond = undefined) {
  const server = createServer(respond);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(undefined)));
  onTestFinished(() => void server.close());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

let home: string;
beforeEach(() => {
  hideNativeMiniZinc();
  home = scratch();
  vi.stubEnv('AUTOIG_HOME', home);
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  }
});

describe.runIf(process.platform === 'linux' && process.arch === 'x64')('installing', () => {
  test('a download goes through the proxy that the environment names, and the solver is then ready by name', async () => {
    const { url } = await serve((_, response) => response.end(tarGz(under('fzn_picat-0123', PACKAGE))));
    const proxy = await serve();
    const asked = [];
    proxy.server.on('connect', (request, client) => {
      asked.push(`http://${request.url}`);
      const server = connect(Number(new URL(url).port), '127.0.0.1', () => client.write('HTTP/1.1 200 OK\r\n\r\n'));
      for (const socket of [client, server]) socket.on('error', () => {});
      client.pipe(server).pipe(client);
    });
    vi.stubEnv('http_proxy', proxy.url);
    const { folder } = await install(recipeOf(PACKAGE, `${url}/picat.tar.gz`));
    expect(asked).toEqual([url]);
    expect(readdirSync(home)).toEqual(['solvers']);
    expect((await listSolvers()).find(({ name }) => name === 'picat')).toMatchObject({ ready: true });
    expect((await routeOf(await resolveSolver({ name: 'picat' }))).command).toEqual([join(folder, 'fzn_picat_sat')]);
  });

  test('a checkout with Windows line ends installs, and a failed second try leaves it as it was', async () => {
    const from = scratch({ ...PACKAGE, 'fzn_picat_sat.pi': 'main => true.\r\n', 'notes.txt': 'mine' });
    const { folder } = await install(recipeOf(), { from });
    const wrong = { ...PACKAGE, fzn_picat_sat: answering('1, 2, 3') };
    await expect(install(recipeOf(wrong), { from: fileOf(zip(wrong)) })).rejects.toThrow(/small model:\n.*invalid/);
    expect(readdirSync(folder).sort()).toEqual(['fzn_picat_sat', 'fzn_picat_sat.pi', 'mznlib', 'picat.msc']);
    expect(readFileSync(join(folder, 'fzn_picat_sat'), 'utf8')).toBe(PACKAGE.fzn_picat_sat);
    expect(readdirSync(home)).toEqual(['solvers']);
  });

  test('where the program does not run, the picat of the PATH runs its source', async () => {
    const bin = scratch({ picat: PACKAGE.fzn_picat_sat });
    chmodSync(join(bin, 'picat'), 0o755);
    vi.stubEnv('PATH', `${bin}${delimiter}${process.env.PATH}`);
    const foreign = { ...PACKAGE, fzn_picat_sat: '#!/bin/sh\nexit 126\n' };
    const { folder } = await install(recipeOf(foreign), { from: scratch(foreign) });
    const { command } = await routeOf(await resolveSolver({ name: 'picat' }));
    expect(command).toEqual([join(bin, 'picat'), '-path', folder, join(folder, 'fzn_picat_sat.pi')]);
  });

  test('Yuck installs from its ZIP package, and gets one thread', async () => {
    const configuration = { id: 'yuck', name: 'Yuck', version: '20990101', stdFlags: ['-a', '-p'], mznlib: 'lib' };
    const help = '[ "$1" = --help ] && echo "  --output-throttling-interval <value>" && exit\n';
    const files = {
      'bin/yuck': answering('3, 2, 1').replace('\n', () => `\n${help}`),
      'mzn/yuck.msc': JSON.stringify(configuration),
      'mzn/lib/fzn_all_different_int.mzn': LIBRARY,
    };
    const { exitCode, stdout } = await autoig(home, 'install', 'yuck', '--from', fileOf(zip(under('yuck-1', files))));
    expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: expect.stringContaining('Installed yuck, 20990101') });
    const yuck = await resolveSolver({ name: 'yuck' });
    expect(yuck.complete).toBe(false);
    const { ownFlags, yuckLauncher } = await routeOf(yuck);
    expect([ownFlags.flat(), await hasThrottle(yuckLauncher)]).toEqual([['-p', '1'], true]);
  });
});

describe('nothing is left of', () => {
  const refused = async (from: string, message: RegExp) => {
    await expect(install(recipeOf(), { from })).rejects.toThrow(message);
    expect(readdirSync(home)).toEqual([]);
  };

  test('a download that is cut off or refused', async () => {
    const archive = tarGz(PACKAGE);
    const { url } = await serve((request, response) => {
      if (request.url === '/absent') return response.writeHead(404).end();
      response.writeHead(200, { 'content-length': archive.length });
      response.write(archive.subarray(0, 50), () => response.destroy());
    });
    await refused(`${url}/cut`, /the download of .*\/cut was cut off/);
    await refused(`${url}/absent`, /the server answered 404/);
  });

  test.each([
    [
      'a wrong sum',
      tarGz({ ...PACKAGE, 'fzn_picat_sat.pi': 'other' }),
      /fzn_picat_sat\.pi has the SHA-256 sum \w{64}, not/,
    ],
    ['one more file in the library', zip({ ...PACKAGE, 'mznlib/more.mzn': '' }), /mznlib has the SHA-256 sum/],
    ['half an archive', tarGz(PACKAGE).subarray(0, 60), /not a whole tar, tar\.gz or zip archive/],
    ['another package', zip({ 'README.md': '' }), /no package of picat/],
    ['an entry above the folder', tarGz({ ...PACKAGE, 'a/../../out': '' }), /"a\/\.\.\/\.\.\/out" leads out/],
    ['an absolute entry', zip({ ...PACKAGE, '/out': '' }), /"\/out" leads out/],
    [
      'a link out of the folder',
      tarGz({ ...PACKAGE, link: { type: 'SymbolicLink', linkpath: '../out' } }),
      /"link" leads out/,
    ],
  ])('%s', (_, archive, message) => refused(fileOf(archive), message));
});

test('what cannot be installed says why', async () => {
  expect(() => recipeFor('chuffed')).toThrow('comes with autoig');
  expect(() => recipeFor('pikat')).toThrow('Did you mean "picat"?');
  await expect(install(recipeFor('yuck'))).rejects.toThrow('--from');
});
