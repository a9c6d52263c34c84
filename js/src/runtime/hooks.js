// The stages that a call of the app's goes through, in this order, before it reaches the browser.

/** Drops a call, holds it back, or sends it to another framebuffer or texture unit. */
export const REDIRECT = 0;
/** Notes the state that a call sets. */
export const FOLLOW = 1;
/** Converts ES 1.00 shaders as they are linked. */
export const CONVERT = 2;
/** Answers for a converted program by its author's names. */
export const RENAME = 3;
/** Sends a call to the variant of a program that fits the framebuffer. */
export const ROUTE = 4;

/**
 * Not part of the API: takes the next function in the chain, and gives the one that goes in front of it.
 * @typedef {(next: (...args: any[]) => any) => (...args: any[]) => unknown} Hook
 */

/** The hooks on one context and its extensions. A chain is composed when it changes, so a call pays for no dispatch. */
export class Hooks {
  /** @type {WeakMap<Function, { inner: any, hooks: [number, Hook][] }>} By the function that a chain was composed into. */
  #chains = new WeakMap();
  /** @type {(() => void)[]} */
  #undo = [];
  #context;

  /** @param {WebGL2RenderingContext} context */
  constructor(context) {
    this.#context = context;
  }

  /**
   * @param {number} stage
   * @param {Record<string | symbol, Hook>} hooks
   * @param {any} [owner] An extension, in place of the context.
   */
  add(stage, hooks, owner = this.#context) {
    for (const name of Reflect.ownKeys(hooks)) {
      const own = Object.getOwnPropertyDescriptor(owner, name);
      const chain = this.#chains.get(owner[name]) ?? { inner: owner[name]?.bind(owner), hooks: [] };
      chain.hooks.push([stage, hooks[name]]);
      const value = chain.hooks.sort((a, b) => b[0] - a[0]).reduce((next, [, hook]) => hook(next), chain.inner);
      this.#chains.set(value, chain);
      // Assigning this many properties would turn the context into a hash table and slow every GL call.
      Object.defineProperty(owner, name, { value, writable: true, configurable: true, enumerable: true });
      this.#undo.push(() => (own ? Object.defineProperty(owner, name, own) : delete owner[name]));
    }
  }

  /** @param {(extension: any) => void} listener Gets each extension once, before the app does. */
  onExtension(listener) {
    const seen = new WeakSet();
    this.add(FOLLOW, {
      getExtension: (next) => (name) => {
        const extension = next(name);
        if (extension && !seen.has(extension) && seen.add(extension)) listener(extension);
        return extension;
      },
    });
  }

  /**
   * Listens to the canvas. It captures, to run before the app's listeners, which may call us.
   * @param {string} type
   * @param {(event: Event) => void} listener
   */
  on(type, listener) {
    const { canvas } = this.#context;
    canvas.addEventListener(type, listener, true);
    this.#undo.push(() => canvas.removeEventListener(type, listener, true));
  }

  /** Puts the context back as it was. */
  removeAll() {
    while (this.#undo.length) this.#undo.pop()?.();
  }
}
