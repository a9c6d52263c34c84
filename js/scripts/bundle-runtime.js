// Joins the modules of src/runtime/ into the one file that users get: node scripts/bundle-runtime.js
//
// A bundler would drop the JSDoc comments, which are the file's documentation and its types.
import { readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCES = new URL('../src/runtime/', import.meta.url);
const ENTRY = 'index.js';
const IMPORT = /^import \{[^}]*\} from '(\..+)';\n/gm;
const TYPE_IMPORT = /^\/\*\* @import .*\n/gm;
const HEADER = `// The glsl-multiview runtime: draws converted shaders for both eyes in one pass. MIT licence.
// Generated from src/runtime/ by scripts/bundle-runtime.js. The API is at the end of the file.
/// <reference types="webxr" preserve="true" />
`;

export const BUNDLE = new URL('../src/runtime.js', import.meta.url);

/** The text of the bundle, with each module after those that it imports. */
export function bundleRuntime() {
  /** @type {Map<string, string>} */
  const parts = new Map();
  /** @param {string} name */
  function add(name) {
    if (parts.has(name)) return;
    const text = readFileSync(new URL(name, SOURCES), 'utf8').replaceAll('\r\n', '\n');
    for (const [, imported] of text.matchAll(IMPORT)) add(posix.join(posix.dirname(name), imported));
    const body = text.replace(IMPORT, '').replace(TYPE_IMPORT, '').trim();
    parts.set(name, `\n// ---- ${name}\n\n${name === ENTRY ? body : body.replace(/^export /gm, '')}\n`);
  }
  add(ENTRY);
  return HEADER + [...parts.values()].join('');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) writeFileSync(BUNDLE, bundleRuntime());
