/** @import { Converter } from './converter.js' */
/** @import { WasmSource } from './on-demand.js' */

/* global CONVERTER_WORKER_SOURCE */

/** Answers the requests of `src/one_view` in a worker, since one can take longer than a frame. */
export class BackgroundConverter {
  /** @type {Promise<Worker | null> | undefined} Null if the page may have none, or the wasm did not load there. */
  #worker;
  /** @type {((reply: { value?: any, error?: string }) => void)[]} The worker answers in order. */
  #waiting = [];
  #wasm;
  #getConverter;

  /**
   * @param {WasmSource} wasm
   * @param {() => Converter} getConverter Used where there is no worker. It also says why the wasm does not load.
   */
  constructor(wasm, getConverter) {
    this.#wasm = wasm;
    this.#getConverter = getConverter;
  }

  /** Loads and warms the converter, once. */
  start() {
    return (this.#worker ??= this.#startWorker().catch(() => null));
  }

  async #startWorker() {
    const bytes = await this.#wasm.load();
    // @ts-expect-error scripts/build.js defines it.
    const url = URL.createObjectURL(new Blob([CONVERTER_WORKER_SOURCE], { type: 'text/javascript' }));
    const worker = new Worker(url);
    worker.onmessage = ({ data }) => this.#waiting.shift()?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      for (const answer of this.#waiting.splice(0)) answer({ error: 'the worker failed' });
    };
    await this.#send(worker, bytes).finally(() => URL.revokeObjectURL(url));
    return worker;
  }

  /**
   * @param {Worker} worker
   * @param {object} message
   */
  async #send(worker, message) {
    worker.postMessage(message);
    const { value, error } = await new Promise((answer) => this.#waiting.push(answer));
    if (error) throw new Error(error);
    return value;
  }

  /**
   * Rejects if the request is refused.
   * @param {{ derive: unknown } | { unreadBlockMembers: unknown }} request
   * @returns {Promise<any>}
   */
  async ask(request) {
    const worker = await this.start();
    if (worker) return this.#send(worker, request);
    // Between frames, at least.
    await new Promise((resume) => setTimeout(resume));
    return this.#getConverter().askForOneView(request);
  }

  async stop() {
    (await this.#worker)?.terminate();
  }
}
