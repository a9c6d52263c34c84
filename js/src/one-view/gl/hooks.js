/** @import { Device } from '../../runtime/device.js' */

/**
 * A function of the context as it is now, with whatever hooks it has, for a new hook to call.
 * @template {keyof WebGL2RenderingContext} Name
 * @param {Device} device
 * @param {Name} name
 * @returns {WebGL2RenderingContext[Name]}
 */
export function current({ context, gl }, name) {
  return (Object.hasOwn(context, name) ? context : gl)[name];
}

/**
 * Tells a listener of each call, once GL has taken it. The arguments go on as they came, since their
 * number picks the overload. For calls that come with each draw, a hook that is spelled out is quicker.
 * @param {Device} device
 * @param {string} names With spaces between them.
 * @param {(...args: any[]) => void} listener
 */
export function after(device, names, listener) {
  for (const name of names.split(' ')) {
    const call = current(device, /** @type {any} */ (name));
    device.hook({
      [name](...args) {
        const result = call(...args);
        listener(...args);
        return result;
      },
    });
  }
}

/**
 * Tells a listener of each call, before GL gets it.
 * @param {Device} device
 * @param {string} names With spaces between them.
 * @param {(...args: any[]) => boolean | void} listener False drops the call.
 */
export function before(device, names, listener) {
  for (const name of names.split(' ')) {
    const call = current(device, /** @type {any} */ (name));
    device.hook({ [name]: (...args) => (listener(...args) === false ? undefined : call(...args)) });
  }
}

/**
 * What is known of each GL object of one kind.
 * @template Entry
 */
export class Register {
  /** @type {WeakMap<object, Entry>} */
  #entries = new WeakMap();
  #create;

  /** @param {(handle: any) => Entry} create */
  constructor(create) {
    this.#create = create;
    /** Stands for `null`. */
    this.none = create(null);
  }

  /** @param {object | null | undefined} handle */
  get(handle) {
    if (!handle) return this.none;
    let entry = this.#entries.get(handle);
    if (!entry) this.#entries.set(handle, (entry = this.#create(handle)));
    return entry;
  }
}
