import { ALL_VIEWS } from '../device.js';
/** @import { Program, Variant } from './program.js' */
/** @import { Values } from './setters.js' */

/** The key under which each `WebGLUniformLocation` that the app holds carries its `Slot`. Quicker than a `WeakMap`. */
export const SLOT = Symbol();

/**
 * A uniform as its author declared it. It remembers its value, because the app sees one program
 * where GL has two, and a value that was set in one must be there in the other.
 */
export class Uniform {
  /** Some stage has a copy for each view. */
  split = false;
  /** Some stage has one copy for all views. */
  shared = false;
  /** @type {Values[]} Each view's values, once they may differ. The last view's are `values` itself. */
  viewValues = [];
  /** A bit for each variant that lacks the value. */
  stale = 0;
  /** @type {Slot[]} By array element, made on demand. */
  #slots = [];

  /**
   * @param {Program} program
   * @param {string} name The author's.
   * @param {GLenum} type
   * @param {number} size
   */
  constructor(program, name, type, size) {
    const { setter, isBool, textureTarget } = program.router.types.get(type);
    this.program = program;
    this.name = name;
    this.size = size;
    this.setter = setter;
    this.isBool = isBool;
    /** 0 unless it is a sampler. */
    this.textureTarget = textureTarget;
    /** Null if its values need more checks than their number. */
    this.usualSetter = textureTarget ? null : setter;
    /** What was set last. Matrices are by columns. */
    this.values = new setter.Values(setter.components * size);
  }

  /** @param {number} element */
  slot(element) {
    return (this.#slots[element] ??= new Slot(this, element));
  }

  /** @param {number} variants A bit for each that lacks the value. */
  markStale(variants) {
    this.stale |= variants;
    this.program.stale |= variants;
  }

  /** Gives each view values of its own, which start as those that all had. */
  separateViews() {
    const { values, viewValues } = this;
    const { views } = this.program.router.device;
    while (viewValues.length < views) viewValues.push(viewValues.length < views - 1 ? values.slice() : values);
  }
}

/** What a location means: a uniform's values from one array element on. */
export class Slot {
  /** How many values the running `perEye` call has set here. */
  recorded = 0;
  /** @type {(Route | null)[]} By variant. */
  #routes = [null, null];
  /** @type {Route | null} The one that was used last. */
  route = null;
  /** @type {WebGLUniformLocation | null} The last one that the app was given. */
  location = null;

  /**
   * @param {Uniform} uniform
   * @param {number} element
   */
  constructor(uniform, element) {
    this.uniform = uniform;
    this.element = element;
    this.values = this.#within(uniform.values);
  }

  /** @param {Values} values */
  #within(values) {
    // A small array lies in V8's heap until `subarray` moves it out, and WebGL reads it more quickly there.
    return this.element ? values.subarray(this.element * this.uniform.setter.components) : values;
  }

  /**
   * Where the values go in a variant: each view's to a multiview one, and the last ones to the other.
   * @param {Variant} variant
   */
  copiesIn(variant) {
    const route = this.#routes[variant.index];
    return (this.route = route?.variant === variant ? route : this.#findRoute(variant)).copies;
  }

  /** @param {Variant} variant */
  #findRoute(variant) {
    const { uniform, element } = this;
    const { gl } = uniform.program.router.device;
    /** @type {Route['copies']} */
    const copies = [];
    for (const [name, view] of variant.copies.get(uniform.name) ?? []) {
      const location = gl.getUniformLocation(variant.linked, element ? name.replace(/0]$/, `${element}]`) : name);
      const isOwn = variant.multiview && view !== ALL_VIEWS;
      if (location) copies.push({ location, values: isOwn ? this.#within(uniform.viewValues[view]) : this.values });
    }
    return (this.#routes[variant.index] = { variant, copies });
  }

  /**
   * @param {Variant} variant The bound one.
   * @param {number} count
   */
  send(variant, count) {
    const copies = this.copiesIn(variant);
    const { send } = this.uniform.setter;
    for (let i = 0; i < copies.length; i++) send(copies[i].location, copies[i].values, count);
  }

  /**
   * Gives a view the values that were set last, from `from` up to `to`.
   * @param {number} view
   * @param {number} from
   * @param {number} to
   */
  keepFor(view, from, to) {
    const { values } = this;
    const kept = this.uniform.viewValues[view];
    const start = kept.length - values.length;
    for (let i = from; i < to; i++) kept[start + i] = values[i];
  }
}

/**
 * Not part of the API: a slot's copies in one variant.
 * @typedef {{ variant: Variant, copies: { location: WebGLUniformLocation, values: Values }[] }} Route
 */
