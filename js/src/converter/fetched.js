// The wasm as a file of its own, for a script that must not keep the page waiting.
import { bytesOf } from './bytes.js';
import { unpack } from './packed.js';

/**
 * Starts to fetch the wasm. The function compiles it, and blocks to fetch it if it has not arrived yet.
 * @param {string} url
 * @returns {() => WebAssembly.Module}
 */
export function prefetchWasm(url) {
  /** @type {Uint8Array | undefined} */
  let arrived;
  async function prefetch() {
    const response = await fetch(url, { priority: 'low' });
    if (response.ok) arrived = new Uint8Array(await response.arrayBuffer());
  }
  // A page that never converts should hear nothing. One that does tries again below, and is told.
  prefetch().catch(() => {});
  return () => new WebAssembly.Module(unpack(arrived ?? fetchBlocking(url)));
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
