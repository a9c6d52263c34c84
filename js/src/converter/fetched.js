// The wasm as a file of its own, for a script that must not keep the page waiting.
import { bytesOf } from './bytes.js';
/** @import { WasmSource } from './on-demand.js' */

/**
 * Nothing is requested until one of its functions is called.
 * @param {string} url
 * @returns {WasmSource}
 */
export function fetchedWasm(url) {
  /** @type {Uint8Array | undefined} */
  let arrived;
  /** @type {Promise<Uint8Array> | undefined} */
  let arriving;
  async function download() {
    const response = await fetch(url, { priority: 'low' });
    if (!response.ok) throw new Error(`${url} gave status ${response.status}`);
    return (arrived = new Uint8Array(await response.arrayBuffer()));
  }
  return {
    load: async () => arrived ?? (arriving ??= download()),
    loadNow: () => (arrived ??= fetchBlocking(url)),
  };
}

/** @param {string} url */
function fetchBlocking(url) {
  const request = new XMLHttpRequest();
  request.open('GET', url, false);
  // A page's synchronous request can only give text. In this charset each byte becomes one character.
  request.overrideMimeType('text/plain; charset=x-user-defined');
  request.send();
  if (request.status !== 200) throw new Error(`${url} gave status ${request.status}`);
  return bytesOf(request.responseText);
}
