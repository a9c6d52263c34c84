// Talks to the Rust core, in JSON through one buffer. wasm/src/lib.rs is the other side.

/** Wasm memory never shrinks, so an instance that one huge shader has grown past this is let go. */
const KEPT_MEMORY_BYTES = 96 << 20;

/**
 * @typedef {object} Exports
 * @property {WebAssembly.Memory} memory
 * @property {(length: number) => void} resize
 * @property {() => number} answer
 * @property {() => number} address
 * @property {() => number} length
 */

/** The core could not read a request: an option is unknown, or of the wrong type. */
export class BadRequest extends Error {}

/** The core panicked, or ran out of stack or memory. */
export class Trap extends Error {}

export class Core {
  #module;
  /** @type {Exports | undefined} */
  #instance;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#module = module;
  }

  /**
   * Throws a {@link BadRequest} or a {@link Trap}. Neither affects the next request.
   * @param {object} request `{ kind: arguments }`
   * @returns {any}
   */
  ask(request) {
    const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
    const instance = this.#instance ?? /** @type {Exports} */ (new WebAssembly.Instance(this.#module).exports);
    // Kept only if it answers: after a trap, its stack and its allocator may be in any state.
    this.#instance = undefined;
    const wasRead = answer(instance, bytes);
    if (instance.memory.buffer.byteLength <= KEPT_MEMORY_BYTES) this.#instance = instance;
    if (!wasRead) throw new BadRequest(textOf(instance));
    return JSON.parse(textOf(instance));
  }

  /**
   * For a request whose reply is a Rust `Result`.
   * @param {object} request
   */
  askOrThrow(request) {
    const { Ok, Err } = this.ask(request);
    if (Err) throw new Error(Err);
    return Ok;
  }
}

/**
 * @param {Exports} instance
 * @param {Uint8Array} request
 */
function answer(instance, request) {
  try {
    instance.resize(request.length);
    bufferOf(instance).set(request);
    return instance.answer();
  } catch (error) {
    // Only a panic leaves a cause, and it ends in a RuntimeError.
    const cause = error instanceof WebAssembly.RuntimeError && textOf(instance);
    throw new Trap(cause || /** @type {Error} */ (error).message);
  }
}

/** @param {Exports} instance */
function bufferOf({ memory, address, length }) {
  return new Uint8Array(memory.buffer, address() >>> 0, length());
}

/** @param {Exports} instance */
function textOf(instance) {
  return new TextDecoder().decode(bufferOf(instance));
}

/**
 * JSON would escape half a surrogate pair, which Rust refuses.
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value;
}
