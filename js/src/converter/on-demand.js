import { Converter } from './converter.js';
import { unpack } from './packed.js';

/**
 * Where the packed wasm comes from.
 * @typedef {object} WasmSource
 * @property {() => Promise<Uint8Array>} load
 * @property {() => Uint8Array} loadNow Blocks until it is there.
 */

/**
 * The `getConverter` that the page's layers take. It loads when first called, and a failure is thrown on each call.
 * @param {WasmSource} wasm
 * @param {string} fix What to check if that fails.
 * @returns {() => Converter}
 */
export function converterOnDemand(wasm, fix) {
  /** @type {Converter | Error | undefined} */
  let outcome;
  function load() {
    try {
      return new Converter(new WebAssembly.Module(unpack(wasm.loadNow())));
    } catch (cause) {
      return new Error(`glsl-multiview could not load its converter: ${cause}\n${fix}`, { cause });
    }
  }
  return () => {
    outcome ??= load();
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };
}
