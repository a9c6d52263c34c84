// The wasm inside the script. Rollup and esbuild do not copy a file that a package refers to by URL.
import { bytesOf } from './bytes.js';
import { unpack } from './packed.js';

/* global CONVERTER_WASM_BASE64 */

export function embeddedWasm() {
  // @ts-expect-error scripts/build.js defines it.
  return unpack(bytesOf(atob(CONVERTER_WASM_BASE64)));
}
