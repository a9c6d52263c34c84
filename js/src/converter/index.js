// The converter for pages and workers. It runs only bundled, as part of dist/browser.js.
import { Converter } from './converter.js';
import { embeddedWasm } from './embedded.js';
import { unpack } from './packed.js';

export { Converter };

/** @typedef {import('./converter.js').Options} Options */
/** @typedef {import('./converter.js').Converted} Converted */
/** @typedef {import('./converter.js').Diagnostic} Diagnostic */

/** @type {Promise<Converter> | undefined} */
let loading;

/**
 * Compiles the converter, once. It makes no request, since the wasm is inside this module.
 * @returns {Promise<Converter>}
 */
export async function loadConverter() {
  return (loading ??= WebAssembly.compile(unpack(embeddedWasm())).then((module) => new Converter(module)));
}
