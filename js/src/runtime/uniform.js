import { ALL_VIEWS } from './device.js';
/** @import { Program, Variant } from './program.js' */

/**
 * Not part of the API: one of the context's `uniform…v` functions.
 * @typedef {object} Setter
 * @property {Function} send
 * @property {Float32ArrayConstructor | Int32ArrayConstructor | Uint32ArrayConstructor} Values
 * @property {number} components In one element.
 * @property {boolean} isMatrix
 */

/**
 * A uniform as its author declared it. It remembers its value, because the app sees one program
 * where GL has two, and a value that was set in one must be there in the other.
 */
export class Uniform {
  /** @type {{ name: string, view: number }[]} The uniforms in the converted program that hold it. */
  copies = [];
  /** Some stage has a copy for each view. */
  split = false;
  /** Some stage has one copy for all views. */
  shared = false;
  /** @type {Setter | null} Null until it is first set. */
  setter = null;
  transposed = false;
  /** @type {Float32Array | Int32Array | Uint32Array} What was set last. */
  value = new Float32Array(0);
  /** @type {(Float32Array | Int32Array | Uint32Array)[]} What each view gets in a multiview pass. */
  viewValues = [];
  /** A bit for each variant that lacks the value. */
  stale = 0;
  warned = false;

  /**
   * @param {Program} program
   * @param {WebGLActiveInfo} info With the author's name and size.
   */
  constructor(program, info) {
    this.program = program;
    this.info = info;
    /** @type {UniformLocation[]} By array element, made on demand. */
    this.locations = [new UniformLocation(this, 0)];
  }

  /** @param {{ name: string, view: number }} copy */
  addCopy(copy) {
    if (!this.copies.some(({ name }) => name === copy.name)) this.copies.push(copy);
    if (copy.view === ALL_VIEWS) this.shared = true;
    else this.split = true;
  }

  /**
   * Makes room for the values that `setter` takes.
   * @param {Setter} setter
   * @param {number} views
   */
  allocate(setter, views) {
    const length = setter.components * this.info.size;
    this.setter = setter;
    this.value = new setter.Values(length);
    this.viewValues = Array.from({ length: views }, () => new setter.Values(length));
  }

  /**
   * Sends the whole value, if there is one.
   * @param {Variant} variant The bound one.
   */
  send(variant) {
    if (this.setter) this.locations[0].send(variant, this.value.length);
  }
}

/** What `getUniformLocation` returns for a converted program. */
export class UniformLocation {
  /** Where its values start in the uniform's. */
  start = 0;
  /** How many values the running `perEye` call has set here. */
  recorded = 0;
  /** @type {((WebGLUniformLocation | null)[] | null)[]} By variant, then by copy. */
  found = [null, null];

  /**
   * @param {Uniform} uniform
   * @param {number} element
   */
  constructor(uniform, element) {
    this.uniform = uniform;
    this.element = element;
  }

  /**
   * GL's location for each of the uniform's copies.
   * @param {Variant} variant
   */
  #find(variant) {
    const { copies, program } = this.uniform;
    const names = copies.map(({ name }) => (this.element ? name.replace(/0]$/, `${this.element}]`) : name));
    return (this.found[variant.index] = names.map((name) =>
      program.device.gl.getUniformLocation(variant.linked, name),
    ));
  }

  /**
   * Sends `count` values: each view's to a multiview program, and the last ones to a twin.
   * @param {Variant} variant The bound one.
   * @param {number} count
   */
  send(variant, count) {
    const { uniform, start } = this;
    const { copies } = uniform;
    const { send, isMatrix } = /** @type {Setter} */ (uniform.setter);
    const found = this.found[variant.index] ?? this.#find(variant);
    for (let i = 0; i < copies.length; i++) {
      const { view } = copies[i];
      let values = uniform.value;
      if (view !== ALL_VIEWS) {
        if (variant.multiview) values = uniform.viewValues[view];
        else if (view !== variant.view) continue;
      }
      // The forms without a range are the quicker ones.
      if (count < values.length) {
        if (isMatrix) send(found[i], uniform.transposed, values, start, count);
        else send(found[i], values, start, count);
      } else if (isMatrix) send(found[i], uniform.transposed, values);
      else send(found[i], values);
    }
  }

  /**
   * Gives a view the values that were set last, from `from` up to `to`.
   * @param {number} view
   * @param {number} from
   * @param {number} to
   */
  keepFor(view, from, to) {
    const { value, viewValues } = this.uniform;
    copyValues(value, this.start + from, viewValues[view], this.start + from, to - from);
  }

  /** Whether the recorded values differ between views. */
  differs() {
    const { value, viewValues } = this.uniform;
    for (let view = 0; view < viewValues.length - 1; view++) {
      for (let i = this.start; i < this.start + this.recorded; i++) {
        const own = viewValues[view][i];
        if (own !== value[i] && !Object.is(own, value[i])) return true;
      }
    }
    return false;
  }
}

/**
 * Copies a range without the object that `subarray` would make.
 * @param {ArrayLike<number>} source
 * @param {number} sourceStart
 * @param {Float32Array | Int32Array | Uint32Array} target
 * @param {number} targetStart
 * @param {number} count
 */
export function copyValues(source, sourceStart, target, targetStart, count) {
  // For a matrix or less a loop beats `set`, as long as it sees one kind of array.
  if (count === source.length && (count > 16 || !(source instanceof Float32Array))) target.set(source, targetStart);
  else for (let i = 0; i < count; i++) target[targetStart + i] = source[sourceStart + i];
}
