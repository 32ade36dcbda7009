const given = new Set<string>();
let listener = (message: string): void => process.emitWarning(message, 'AutoigWarning');

/** For code that is too deep to have a listener of its own. By default it is a warning of the Node process. */
export function warnOnce(message: string, key = message): void {
  if (given.has(key)) return;
  given.add(key);
  listener(message);
}

export function sendWarningsTo(listen: (message: string) => void): void {
  listener = listen;
}
