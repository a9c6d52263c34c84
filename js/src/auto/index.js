/** @import { Converter } from '../converter/converter.js' */

/**
 * Takes over the page's WebGL contexts.
 * @param {() => Converter} getConverter Blocks until the converter is there, and throws if it cannot be had.
 */
export function install(getConverter) {
  Object.assign(globalThis, { glslMultiview: { getConverter } });
}
