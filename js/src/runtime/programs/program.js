import { ALL_VIEWS } from '../device.js';
import { Names } from '../names.js';
import { Uniform } from './uniform.js';
/** @import { ProgramRouter } from './router.js' */

/**
 * Not part of the API: one of the two GL programs behind a `Program`, the single-view one or the multiview one.
 * @typedef {object} Variant
 * @property {WebGLProgram} linked
 * @property {boolean} multiview
 * @property {number} index 0 for single-view and 1 for multiview. In a `stale` mask its bit is `1 << index`, and the other's `2 >> index`.
 * @property {Map<string, Map<string, number>>} copies For each of the author's uniforms, the names that hold it here and their views.
 */

export const BOTH_VARIANTS = 3;

/** A program as the app sees it: one object, with the author's names and one set of values. */
export class Program {
  /** @type {(Variant | null)[]} The single-view one, then the multiview one. */
  variants = [null, null];
  /** @type {Uniform[]} Those that have a location. Empty until `base` has run. */
  uniforms = [];
  /** @type {Map<string, Uniform>} By the name that `getActiveUniform` gives. */
  #uniformsByName = new Map();
  /** @type {Map<string, number>} Locations by the name in the shader. The first link completes it, and later links obey it. */
  attributes = new Map();
  /** @type {Map<string, number>} Binding points by block name. */
  blockBindings = new Map();
  /** @type {[string[], GLenum] | null} The arguments of `transformFeedbackVaryings`. */
  feedback = null;
  /** Translates the names that a conversion has changed. */
  names = new Names([]);
  /** A bit for each variant that lacks some uniform's value. */
  stale = 0;
  deleted = false;
  /** Whether its uniforms may be set while another program is in use, which GL refuses. */
  takesValuesUnused = false;

  /**
   * @param {ProgramRouter} router
   * @param {WebGLProgram} handle The object that the app holds.
   */
  constructor(router, handle) {
    this.router = router;
    this.handle = handle;
    /** Of the context that its variants belong to. */
    this.generation = router.device.generation;
    this.handleGeneration = router.device.gl.isContextLost() ? -1 : this.generation;
  }

  /**
   * The variant that answers the app's questions. Null if it did not link or the context is lost.
   * @abstract
   * @returns {Variant | null}
   */
  base() {
    return null;
  }

  /**
   * The variant for a draw.
   * @abstract
   * @param {boolean} _multiview
   * @returns {Variant | null}
   */
  variant(_multiview) {
    return null;
  }

  /**
   * Reads a linked program's attributes and uniforms. The first variant says which uniforms the app has, and any
   * later one gets the values that they have.
   * @param {boolean} multiview
   * @param {WebGLProgram} linked
   */
  addVariant(multiview, linked) {
    const { gl } = this.router.device;
    const isFirst = !this.variants.some(Boolean);
    this.bindBlocks(linked);
    /** @type {Variant} */
    const variant = { linked, multiview, index: Number(multiview), copies: new Map() };
    for (let i = 0; i < gl.getProgramParameter(linked, gl.ACTIVE_ATTRIBUTES); i++) {
      const name = gl.getActiveAttrib(linked, i)?.name;
      if (name && !name.startsWith('gl_')) this.attributes.set(name, gl.getAttribLocation(linked, name));
    }
    for (const active of this.activeUniforms(linked)) {
      // A member of a uniform block has no location, and takes its value from a buffer.
      if (!gl.getUniformLocation(linked, active.name)) continue;
      const { name, copies } = this.names.trace(active.name);
      variant.copies.set(name, new Map([...(variant.copies.get(name) ?? []), ...copies]));
      if (isFirst && !this.#uniformsByName.has(name)) {
        const size = name.endsWith(']') ? active.size : 1;
        this.#uniformsByName.set(name, new Uniform(this, name, active.type, size));
      }
    }
    this.uniforms = [...this.#uniformsByName.values()];
    for (const uniform of this.uniforms) {
      uniform.markStale(1 << variant.index);
      const views = [...(variant.copies.get(uniform.name)?.values() ?? [])];
      uniform.shared = views.includes(ALL_VIEWS);
      uniform.split = views.some((view) => view !== ALL_VIEWS);
      if (uniform.split) uniform.separateViews();
    }
    return (this.variants[variant.index] = variant);
  }

  /** @param {WebGLProgram} linked */
  activeUniforms(linked) {
    const { gl } = this.router.device;
    const length = gl.getProgramParameter(linked, gl.ACTIVE_UNIFORMS);
    return Array.from({ length }, (_, i) => gl.getActiveUniform(linked, i)).filter((active) => active !== null);
  }

  /** @param {WebGLProgram} linked */
  bindBlocks(linked) {
    const { gl } = this.router.device;
    for (const [name, binding] of this.blockBindings) {
      const index = gl.getUniformBlockIndex(linked, name);
      if (index !== gl.INVALID_INDEX) gl.uniformBlockBinding(linked, index, binding);
    }
  }

  /** @param {string} name The author's, as `getUniformLocation` takes it. */
  slot(name) {
    this.base();
    const [, path = name, digits = 0] = /^(.*)\[(\d+)]$/.exec(name) ?? [];
    const uniform = this.#uniformsByName.get(name) ?? this.#uniformsByName.get(`${path}[0]`);
    return uniform && Number(digits) < uniform.size ? uniform.slot(Number(digits)) : null;
  }

  /**
   * Answers `getUniformLocation`.
   * @abstract
   * @param {string} _name
   * @returns {WebGLUniformLocation | null}
   */
  location(_name) {
    return null;
  }

  /**
   * Deletes a variant's GL program, unless that is the app's object.
   * @param {number} index
   */
  dropVariant(index) {
    const { router, handle } = this;
    const linked = this.variants[index]?.linked;
    if (router.variant === this.variants[index]) router.variant = null;
    this.variants[index] = null;
    if (linked && linked !== handle && this.generation === router.device.generation)
      router.device.gl.deleteProgram(linked);
  }
}
