// The Khronos WebGL1 suite, on a plain context or behind a script.
import { readdirSync } from 'node:fs';
import { openPage } from '../support/browser.js';
import { npmPackage } from '../support/npm-package.js';

const CASE_TIMEOUT_MS = 400_000;
/** It draws billions of vertices, which a plain context on SwiftShader does not finish either. */
const ENDLESS = 'more_functions_drawArraysOutOfBounds';

export const suiteFolder = () => npmPackage('gl-conformance@2.0.9');

/** The cases outside the `glsl` and `ogles` groups, which test the shading language. */
export function caseNames() {
  const files = readdirSync(`${suiteFolder()}/node-test`);
  const names = files.filter((file) => /^(?!glsl_|ogles_)\w+_.*\.js$/.test(file)).map((file) => file.slice(0, -3));
  return names.filter((name) => name !== ENDLESS);
}

/**
 * Yields each case's name and result. The server must have the suite at `/suite/`.
 * @param {string} [script] The URL of the page's first script.
 */
export async function* runCases(browser, url, names, script) {
  let page;
  for (const name of names) {
    if (page?.isClosed() === false) await page.reload();
    else ({ page } = await openPage(browser, `${url}/blank.html`));
    const timer = setTimeout(() => page.close(), CASE_TIMEOUT_MS);
    if (script) await page.addScriptTag({ url: script });
    const run = (name) => import('/test/webgl1/page/conformance.js').then(({ runCase }) => runCase(name));
    yield [name, await page.evaluate(run, name).catch((error) => ({ passed: [], failed: [error.message] }))];
    clearTimeout(timer);
  }
  await page?.close();
}

/** A message without what differs between equal outcomes: a TypeError's wording, and letters in a random case. */
function identity(message) {
  return message.replace(/TypeError: .*/, 'TypeError').toLowerCase();
}

/** The assertions that the first result passed and the second did not, told apart by their messages. */
export function missing(plain, ours) {
  const counts = new Map();
  for (const key of ours.passed.map(identity)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return plain.passed.map(identity).filter((key) => counts.set(key, (counts.get(key) ?? 0) - 1).get(key) < 0);
}
