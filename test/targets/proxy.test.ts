import { once } from 'node:events';
import { createServer } from 'node:http';
import { inspect } from 'node:util';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { readPackage } from '../../src/targets/installing/files.js';
import { proxyAgent } from '../../src/targets/installing/proxy.js';

beforeEach(() => {
  for (const name of ['http_proxy', 'https_proxy', 'no_proxy']) {
    for (const spelling of [name, name.toUpperCase()]) vi.stubEnv(spelling, undefined);
  }
  return () => void vi.unstubAllEnvs();
});

test.each([
  ['HTTP_PROXY', 'http://me:s3cret@127.0.0.1:port', 'is not the address of a proxy'],
  ['https_proxy', 'http://me:s3cret#1@127.0.0.1:8080', 'is not the address of a proxy'],
  ['HTTPS_PROXY', 'http://me:12/s3cret@127.0.0.1:8080', 'has more after its host and port'],
  ['http_proxy', 'socks5://me:s3cret@127.0.0.1:1080', 'names a kind of proxy other than http or https'],
  ['HTTPS_PROXY', 'me:s3cret%@127.0.0.1:8080', 'has a stray %'],
])('%s=%s is refused by name, and its password is not shown', async (name, value, fault) => {
  vi.stubEnv(name, value);
  const error = await Promise.resolve()
    .then(proxyAgent)
    .catch((thrown) => thrown);
  // Windows does not tell the two spellings apart.
  expect(error).toMatchObject({
    name: 'InputError',
    message: expect.stringMatching(new RegExp(`${name} ${fault}`, 'i')),
  });
  expect(inspect(error)).not.toContain('s3cret');
});

test('a proxy without a scheme is used, and its refusal does not show the password', async () => {
  const credentials = [];
  const proxy = createServer().on('connect', ({ headers }, client) => {
    credentials.push(atob(headers['proxy-authorization'].replace('Basic ', '')));
    client.end('HTTP/1.1 403 Forbidden\r\n\r\n');
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  const address = `127.0.0.1:${proxy.address().port}`;
  vi.stubEnv('HTTP_PROXY', `me:s3cret%23@${address}`);
  const error = await readPackage(`http://${address}/solver.zip`).catch((thrown) => thrown);
  expect(credentials).toEqual(['me:s3cret#']);
  expect(error.message).toMatch(/the download of .* failed/);
  expect(inspect(error)).not.toContain('s3cret');
});
