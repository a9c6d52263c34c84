import { Converter } from './converter.js';

/**
 * The `getConverter` that the page's layers take. It loads when first called, and a failure is thrown on each call.
 * @param {() => WebAssembly.Module} loadWasm
 * @param {string} cure What to check if that fails.
 * @returns {() => Converter}
 */
export function converterOnDemand(loadWasm, cure) {
  /** @type {Converter | Error | undefined} */
  let outcome;
  function load() {
    try {
      return new Converter(loadWasm());
    } catch (cause) {
      return new Error(`glsl-multiview could not load its converter: ${cause}\n${cure}`, { cause });
    }
  }
  return () => {
    outcome ??= load();
    if (outcome instanceof Error) throw outcome;
    return outcome;
  };
}
