/**
 * Replaces a method or a getter of a global class, if the browser has it.
 * @param {string} className
 * @param {string} name
 * @param {(native: any) => Function} replace Gets the browser's function, and gives the one to take its place.
 */
export function patch(className, name, replace) {
  const prototype = Reflect.get(globalThis, className)?.prototype;
  for (let owner = prototype; owner; owner = Object.getPrototypeOf(owner)) {
    const found = Object.getOwnPropertyDescriptor(owner, name);
    if (!found) continue;
    const key = found.get ? 'get' : 'value';
    return void Object.defineProperty(prototype, name, { ...found, [key]: replace(found[key]) });
  }
}

/**
 * Tells a listener of each object that a global class constructs.
 * @param {string} className
 * @param {(made: any, args: any[]) => void} listener
 */
export function afterConstructing(className, listener) {
  const Class = Reflect.get(globalThis, className);
  if (!Class) return;
  /** @type {ProxyHandler<any>['construct']} */
  const construct = (target, args, newTarget) => {
    const made = Reflect.construct(target, args, newTarget);
    listener(made, args);
    return made;
  };
  Reflect.set(globalThis, className, new Proxy(Class, { construct }));
}
