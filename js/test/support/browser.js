// Starts the machine's Chromium for tests and benchmarks.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const BROWSER_NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const BACK_ENDS = {
  /** Has a real OVR_multiview2. */
  swiftshader: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'],
  /** Has WebGL2 and no multiview. Needs Mesa's EGL. */
  mesa: ['--use-angle=gl-egl', '--ignore-gpu-blocklist', '--enable-gpu'],
};
const QUIET = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--no-proxy-server'];
const LOOPBACK_ONLY = '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost';
const TIMEOUT_MS = 120_000;

function findBrowser() {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const found = BROWSER_NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`None of ${BROWSER_NAMES.join(', ')} is on PATH. Install Chromium.`);
  return found;
}

/** @param {{ backEnd?: keyof typeof BACK_ENDS, args?: string[] }} [options] */
export function launchBrowser({ backEnd = 'swiftshader', args = [] } = {}) {
  return chromium.launch({
    executablePath: findBrowser(),
    // Chromium's sandbox refuses to run as root.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [...BACK_ENDS[backEnd], ...QUIET, LOOPBACK_ONLY, '--disable-gpu-watchdog', ...args],
    timeout: TIMEOUT_MS,
  });
}

/**
 * Opens a page. `problems` collects its uncaught errors, console errors and WebGL errors.
 * @param {import('playwright-core').Browser} browser
 * @param {string} url
 * @param {{ prepare?: (page: import('playwright-core').Page) => Promise<unknown> }} [options]
 *   `prepare` runs before the page loads. The rest are options of `browser.newPage`.
 */
export async function openPage(browser, url, { prepare, ...options } = {}) {
  const page = await browser.newPage({ viewport: { width: 256, height: 128 }, ...options });
  page.setDefaultTimeout(TIMEOUT_MS);
  /** @type {string[]} */
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.stack ?? error.message));
  page.on('console', (message) => {
    if (message.location().url.endsWith('/favicon.ico')) return;
    if (message.type() === 'error' || /INVALID_/.test(message.text())) problems.push(message.text());
  });
  await prepare?.(page);
  await page.goto(url);
  return { page, problems };
}
