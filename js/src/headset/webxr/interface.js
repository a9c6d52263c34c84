// Makes classes behave as a browser's interfaces do: attributes are accessors on the prototype, and look-alikes are refused.

/** @type {WeakMap<object, any>} */
const states = new WeakMap();

/** @type {Record<string, Function>} By their global names. */
export const INTERFACES = {};

/**
 * @param {Function} Class
 * @param {string} [attributes] Names of fields of its state, with spaces between. One that ends in `=` can be set.
 * @param {string} [events] Those that have an `on...` handler.
 */
export function expose(Class, attributes = '', events = '') {
  const { prototype } = Class;
  INTERFACES[Class.name] = Class;
  for (const [, name, isWritable] of attributes.matchAll(/(\w+)(=)?/g)) {
    /** @type {PropertyDescriptor} */
    const accessor = {
      get() {
        return stateOf(this, Class)[name] ?? null;
      },
      set(value) {
        stateOf(this, Class)[name] = value;
      },
    };
    Object.defineProperty(prototype, name, {
      get: accessor.get,
      set: isWritable ? accessor.set : undefined,
      configurable: true,
    });
  }
  for (const [type] of events.matchAll(/\w+/g)) {
    Object.defineProperty(prototype, `on${type}`, {
      get() {
        return stateOf(this, Class)[`on${type}`] ?? null;
      },
      set(handler) {
        const state = stateOf(this, Class);
        if (!(`on${type}` in state))
          this.addEventListener(type, (/** @type {Event} */ it) => state[`on${type}`]?.call(this, it));
        state[`on${type}`] = handler;
      },
      configurable: true,
    });
  }
  for (const name of Object.getOwnPropertyNames(prototype)) {
    if (name !== 'constructor') Object.defineProperty(prototype, name, { enumerable: true });
  }
  Object.defineProperty(prototype, Symbol.toStringTag, { value: Class.name, configurable: true });
}

/**
 * Gives an object its state, which the page cannot reach.
 * @template {object} T
 * @param {T} object
 * @param {object} state
 */
export function withState(object, state) {
  states.set(object, state);
  return object;
}

/** @type {(object: any, Class: Function) => any} */
export function stateOf(object, Class) {
  const state = states.get(object);
  if (state && object instanceof Class) return state;
  throw new TypeError(`The value is not of type '${Class.name}'.`);
}

/** @type {(condition: unknown, name: string, message: string) => void} */
export function demand(condition, name, message) {
  if (!condition) throw name === 'TypeError' ? new TypeError(message) : new DOMException(message, name);
}
