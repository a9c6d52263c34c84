// Waits for work that the page has started, so that it is done in the same frame of every run. The binary watches the network.

import { realNow } from '../headset/loop.js';
import { realSetTimeout, runDueTimer } from './clock.js';

/** Work that takes longer is never waited for again: it may be a stream, or a worker that does not answer. */
const PATIENCE_MILLISECONDS = 10_000;

/** @type {[any, ...string[]][]} Functions that give a promise. */
const ASYNCHRONOUS = [
  [globalThis, 'createImageBitmap'],
  [Response.prototype, 'arrayBuffer', 'blob', 'bytes', 'json', 'text'],
  [Blob.prototype, 'arrayBuffer', 'bytes', 'text'],
  [HTMLImageElement.prototype, 'decode'],
  [BaseAudioContext.prototype, 'decodeAudioData'],
  [WebAssembly, 'compile', 'compileStreaming', 'instantiate', 'instantiateStreaming'],
];

/** @type {Map<unknown, number>} How much is under way, by the function's name or by the worker. */
const underWay = new Map();
const givenUp = new Set();

/** @type {(source: unknown, change: number) => void} */
function countWork(source, change) {
  const count = (underWay.get(source) ?? 0) + change;
  if (count > 0 && !givenUp.has(source)) underWay.set(source, count);
  else underWay.delete(source);
}

function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resolve) => (port1.onmessage = resolve)).then(() => port1.close());
}

/** Runs the timers that are due, each in a task of its own, and waits for what is under way. */
export async function settle() {
  const deadline = realNow() + PATIENCE_MILLISECONDS;
  do {
    await nextTask();
    while (underWay.size && realNow() < deadline) await new Promise((resolve) => realSetTimeout(resolve, 2));
    for (const source of underWay.keys()) givenUp.add(source);
    underWay.clear();
  } while (runDueTimer());
}

export function watchPendingWork() {
  for (const [owner, ...names] of ASYNCHRONOUS) {
    for (const name of names.filter((it) => it in owner)) {
      owner[name] = new Proxy(owner[name], {
        apply(start, self, args) {
          const promise = Reflect.apply(start, self, args);
          countWork(name, 1);
          return /** @type {Promise<unknown>} */ (promise).finally(() => countWork(name, -1));
        },
      });
    }
  }
  Worker.prototype.postMessage = new Proxy(Worker.prototype.postMessage, {
    apply(post, worker, args) {
      Reflect.apply(post, worker, args);
      // Not every message has an answer, so one answer will do for all that went before.
      if (underWay.has(worker)) return;
      countWork(worker, 1);
      worker.addEventListener('message', () => countWork(worker, -1), { once: true });
    },
  });
}
