import { EnvHttpProxyAgent } from 'undici';
import { InputError } from '../../support/errors.js';

/** Sends requests through the proxies that HTTP_PROXY, HTTPS_PROXY and NO_PROXY name, in either case. */
export function proxyAgent(): EnvHttpProxyAgent {
  const proxies = { httpProxy: proxyIn('http_proxy'), httpsProxy: proxyIn('https_proxy') };
  // The last undici that runs on Node 20 warns that this agent is experimental.
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return new EnvHttpProxyAgent(proxies);
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** The lower-case variable wins. A bare `host:port` means an HTTP proxy, as it does for curl. */
function proxyIn(lowerCase: string): string {
  const name = process.env[lowerCase] === undefined ? lowerCase.toUpperCase() : lowerCase;
  const value = process.env[name]?.trim();
  if (!value) return '';
  const address = value.includes('://') ? value : `http://${value}`;
  const fault = faultOf(address);
  if (!fault) return address;
  // Nobody can tell which part of a malformed address is the password, so none of it is shown.
  throw new InputError(
    `the environment variable ${name} ${fault}. Set it to http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, or unset it. ` +
      'In a user name or password, write # as %23, / as %2F, ? as %3F and % as %25.',
  );
}

function faultOf(address: string): string | undefined {
  if (!URL.canParse(address)) return 'is not the address of a proxy';
  const { protocol, username, password, pathname, search, hash } = new URL(address);
  if (protocol !== 'http:' && protocol !== 'https:') return 'names a kind of proxy other than http or https';
  if (pathname !== '/' || search || hash) return 'has more after its host and port';
  try {
    decodeURIComponent(`${username}:${password}`);
    return undefined;
  } catch {
    return 'has a stray % in its user name or password';
  }
}
