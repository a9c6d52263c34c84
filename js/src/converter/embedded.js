// The wasm inside the script. Rollup and esbuild do not copy a file that a package refers to by URL.
import { inflateSync } from 'fflate';

import { bytesOf } from './bytes.js';

/* global DEFLATED_WASM */

/** Deflated, because a server's gzip does poorly on the base64 of plain wasm. */
export function embeddedWasm() {
  // @ts-expect-error scripts/build.js defines it.
  const deflated = bytesOf(atob(DEFLATED_WASM));
  return /** @type {Uint8Array<ArrayBuffer>} */ (inflateSync(deflated));
}
