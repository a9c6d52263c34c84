import { FOLLOW, REDIRECT } from '../../runtime/hooks.js';
/** @import { Device } from '../../runtime/device.js' */

/**
 * Tells a listener of each call, once GL has taken it. The arguments go on as they came, since their
 * number picks the overload. For calls that come with each draw, a hook that is spelled out is quicker.
 * @param {Device} device
 * @param {string} names With spaces between them.
 * @param {(...args: any[]) => void} listener
 * @param {object} [owner] An extension.
 */
export function follow({ hooks }, names, listener, owner) {
  for (const name of names.split(' ')) {
    hooks.add(
      FOLLOW,
      {
        [name]:
          (next) =>
          (...args) => {
            const result = next(...args);
            listener(...args);
            return result;
          },
      },
      owner,
    );
  }
}

/**
 * Asks a listener about each call, before any other hook sees it.
 * @param {Device} device
 * @param {string} names With spaces between them.
 * @param {(...args: any[]) => boolean | void} listener False drops the call.
 * @param {object} [owner] An extension.
 */
export function intercept({ hooks }, names, listener, owner) {
  for (const name of names.split(' '))
    hooks.add(
      REDIRECT,
      {
        [name]:
          (next) =>
          (...args) =>
            listener(...args) === false ? undefined : next(...args),
      },
      owner,
    );
}

/** The key under which a GL object carries its record. Quicker than a `WeakMap`. */
const RECORD = Symbol();

/**
 * What is known of each GL object of one kind.
 * @template Record
 */
export class Records {
  #create;

  /** @param {(handle: any) => Record} create */
  constructor(create) {
    this.#create = create;
    /** Stands for `null`. */
    this.none = create(null);
  }

  /**
   * @param {any} handle
   * @returns {Record}
   */
  get(handle) {
    return handle ? (handle[RECORD] ??= this.#create(handle)) : this.none;
  }
}
