// The wasm as a file of its own, for a script that must not keep the page waiting.
import { bytesOf } from './bytes.js';

/**
 * Starts to fetch and compile the wasm. The function gives it at once, and blocks only if it has not arrived yet.
 * @param {string} url
 * @returns {() => WebAssembly.Module}
 */
export function prefetchWasm(url) {
  /** @type {WebAssembly.Module | undefined} */
  let module;
  /** @type {BufferSource | undefined} */
  let bytes;
  async function prefetch() {
    const response = await fetch(url, { priority: 'low' });
    if (!response.ok || module) return response.body?.cancel();
    // Not compileStreaming, which needs a content type that many servers do not send.
    bytes = await response.arrayBuffer();
    module ??= await WebAssembly.compile(bytes);
    bytes = undefined;
  }
  // A page that never converts should hear nothing. One that does tries again below, and is told.
  prefetch().catch(() => {});
  return () => (module ??= new WebAssembly.Module(bytes ?? fetchBlocking(url)));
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
