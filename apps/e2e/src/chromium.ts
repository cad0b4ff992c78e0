import { type Browser, chromium } from 'playwright-core';
import { installed } from './clients/programs.js';

/** Headless Chromium, by default the one on PATH, for which no host but loopback exists. */
export async function launchChromium(executablePath = installed('chromium')): Promise<Browser> {
  return chromium.launch({
    executablePath,
    args: [
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
      '--no-proxy-server',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
      '--disable-quic',
      '--disable-gpu',
    ],
  });
}
