import { execa } from 'execa';
import { chromium } from 'playwright-core';

/** The Chromium that is installed on this machine. */
export async function launchChromium() {
  const { stdout: executablePath } = await execa('sh', ['-c', 'command -v chromium || command -v chromium-browser']);
  return chromium.launch({ executablePath });
}
