/** Changes to the browser's global classes, which can be taken back. */
export class Patches {
  /** @type {(() => void)[]} */
  #undo = [];

  /**
   * Replaces a method or a getter, if the browser has it.
   * @param {string} className
   * @param {string} name
   * @param {(native: any) => Function} replace Gets the browser's function, and gives the one to take its place.
   */
  member(className, name, replace) {
    const prototype = Reflect.get(globalThis, className)?.prototype;
    let owner = prototype;
    while (owner && !Object.hasOwn(owner, name)) owner = Object.getPrototypeOf(owner);
    const found = owner && Object.getOwnPropertyDescriptor(owner, name);
    if (!found) return;
    const key = found.get ? 'get' : 'value';
    const ours = replace(found[key]);
    Object.defineProperty(prototype, name, { ...found, [key]: ours });
    this.#undo.push(() => {
      if (Object.getOwnPropertyDescriptor(prototype, name)?.[key] !== ours) return;
      if (owner === prototype) Object.defineProperty(prototype, name, found);
      else delete prototype[name];
    });
  }

  /**
   * Stands between `new` and a class, whose subclasses and static members go on working.
   * @param {string} className
   * @param {(construct: (args: any[]) => any, args: any[]) => object} replace
   */
  construction(className, replace) {
    const Class = Reflect.get(globalThis, className);
    if (!Class) return;
    const ours = new Proxy(Class, {
      construct: (target, given, newTarget) => replace((args) => Reflect.construct(target, args, newTarget), given),
    });
    Reflect.set(globalThis, className, ours);
    this.#undo.push(() => Reflect.get(globalThis, className) === ours && Reflect.set(globalThis, className, Class));
  }

  /** A patch that the page has since wrapped in one of its own has to stay. */
  removeAll() {
    while (this.#undo.length) this.#undo.pop()?.();
  }
}
