import path from 'node:path';
import { fileURLToPath } from 'node:url';

import picomatch from 'picomatch';

import { HOST_FILE, SHADER_FILE } from '../node/file-kinds.js';

/** @typedef {string | RegExp | ReadonlyArray<string | RegExp>} Patterns */

/** When this package is linked and not installed, its runtime is outside node_modules. */
const OWN_SOURCE = slashed(fileURLToPath(new URL('..', import.meta.url)));

/**
 * A module's file, and the query after it.
 * @param {string} id
 */
export function splitId(id) {
  const [file, ...queries] = id.split('?');
  return { file, query: new URLSearchParams(queries.join('&')) };
}

/**
 * Makes a function that says what a file is to the plugin, if anything.
 * @param {Patterns | undefined} include
 * @param {Patterns | undefined} exclude
 * @returns {(file: string) => 'shader' | 'host' | undefined}
 */
export function createSelection(include, exclude) {
  const [included, excluded] = [compile(include), compile(exclude)];
  return (nativeFile) => {
    const file = slashed(nativeFile);
    if (file.startsWith('\0') || file.startsWith(OWN_SOURCE) || excluded.some(({ test }) => test(file))) return;
    const matches = included.filter(({ test }) => test(file));
    if (included.length > 0 && matches.length === 0) return;
    // A wide pattern such as `src/**` must not make a shader of a style sheet.
    const isAskedFor = (/** @type {string} */ word) => word !== '' && matches.some(({ text }) => text.includes(word));
    if (HOST_FILE.test(file))
      return !file.includes('/node_modules/') || isAskedFor('node_modules') ? 'host' : undefined;
    return SHADER_FILE.test(file) || isAskedFor(path.extname(file).slice(1)) ? 'shader' : undefined;
  };
}

/** @param {Patterns | undefined} patterns */
function compile(patterns) {
  return [patterns ?? []].flat().map((pattern) => ({ text: String(pattern), test: matcher(pattern) }));
}

/**
 * A glob starts at the working folder, unless it is absolute or has no slash. It covers all that is under a folder.
 * @param {string | RegExp} pattern
 * @returns {(file: string) => boolean}
 */
function matcher(pattern) {
  if (pattern instanceof RegExp) return (file) => file.search(pattern) !== -1;
  const glob = slashed(pattern).replace(/\/$/, '');
  const anywhere = glob.includes('/') ? glob : `**/${glob}`;
  const test = picomatch([anywhere, `${anywhere}/**`], { dot: true });
  if (path.isAbsolute(pattern)) return test;
  // `**` does not match `..`, and should reach files outside the working folder too.
  return (file) => {
    const relative = slashed(path.relative('', file));
    return test(anywhere.startsWith('**') ? relative.replace(/^(\.\.\/)+/, '') : relative);
  };
}

/** @param {string} file */
export function slashed(file) {
  return file.replaceAll(path.sep, '/');
}
