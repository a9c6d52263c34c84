/** @typedef {Record<string, (...args: any[]) => unknown>} Calls Functions of the facade, by name. */

/** No GL function takes it, so the real context answers it as WebGL1 answers an enum of WebGL2's. */
const NO_SUCH_ENUM = -1;

/** What the parts of one facade share. */
export class State {
  /** @type {Map<string, object>} The extensions that the app has enabled. */
  extensions = new Map();
  /** @type {Set<unknown>} The constants of WebGL1 and of those extensions. */
  #enums = new Set();
  /** @type {Set<GLenum>} Errors that WebGL1 raises and WebGL2 does not. */
  #errors = new Set();
  /** @type {(() => void)[]} */
  #resets = [];

  /** @param {WebGL2RenderingContext} gl The real context. */
  constructor(gl) {
    this.gl = gl;
    this.onReset(() => {
      for (const collection of [this.extensions, this.#enums, this.#errors]) collection.clear();
      this.addEnums(WebGLRenderingContext);
    });
    // Capturing runs it before the app's listeners.
    gl.canvas.addEventListener('webglcontextlost', () => this.#resets.forEach((reset) => reset()), true);
  }

  /**
   * Calls `reset` now, and whenever the context is lost.
   * @param {() => void} reset
   */
  onReset(reset) {
    this.#resets.push(reset);
    reset();
  }

  /** @param {any} holder */
  addEnums(holder) {
    for (const name in holder) if (typeof holder[name] === 'number') this.#enums.add(holder[name]);
  }

  /**
   * The enum itself if this WebGL1 context has it, and otherwise one that WebGL2 refuses too.
   * @param {GLenum} value
   */
  known(value) {
    return this.#enums.has(value >>> 0) ? value : NO_SUCH_ENUM;
  }

  /**
   * Raises a GL error.
   * @param {GLenum} error
   */
  fail(error) {
    if (!this.gl.isContextLost()) this.#errors.add(error);
    return null;
  }

  takeError() {
    for (const error of this.#errors) {
      this.#errors.delete(error);
      return error;
    }
    return this.gl.getError();
  }
}

/**
 * What a map holds for a key, made on first use.
 * @template {object} Key
 * @template Value
 * @param {WeakMap<Key, Value>} map
 * @param {Key} key
 * @param {() => Value} make
 */
export function recordOf(map, key, make) {
  if (!map.has(key)) map.set(key, make());
  return /** @type {Value} */ (map.get(key));
}
