// The wasm inside the script. Rollup and esbuild do not copy a file that a package refers to by URL.
import { bytesOf } from './bytes.js';

/* global CONVERTER_WASM_BASE64 */

/** As `packed.js` has it. */
export function embeddedWasm() {
  // @ts-expect-error scripts/build.js defines it.
  return bytesOf(atob(CONVERTER_WASM_BASE64));
}
