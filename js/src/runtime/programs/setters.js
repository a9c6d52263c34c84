import { ROUTE } from '../hooks.js';
import { SLOT } from './uniform.js';
/** @import { ProgramRouter } from './router.js' */
/** @import { Slot } from './uniform.js' */

/** @typedef {Float32Array | Int32Array | Uint32Array} Values */

/**
 * Not part of the API: one of the context's `uniform…v` functions.
 * @typedef {object} Setter
 * @property {(location: WebGLUniformLocation, values: Values, count: number) => void} send
 * @property {new (length: number) => Values} Values
 * @property {number} components In one element.
 * @property {number} rows 0 unless it sets a matrix.
 */

/** In place of a location: there is nothing left for GL to do. */
const DONE = {};

/** Hooks the `uniform…` functions, and knows which of them sets each type. */
export class UniformTypes {
  /** @type {Map<GLenum, { setter: Setter, isBool: boolean, textureTarget: GLenum }>} */
  #types = new Map();
  /** @type {Record<GLenum, GLenum>} For each texture target, the name of its binding. */
  textureBindings = {};
  #router;
  #textureUnits = 0;

  /** @param {ProgramRouter} router */
  constructor(router) {
    this.#router = router;
    for (const size of [1, 2, 3, 4]) {
      const vector = size > 1 ? `_VEC${size}` : '';
      const floats = this.#hookVector(`uniform${size}f`, Float32Array, size);
      this.#add(`FLOAT${vector}`, floats);
      this.#add(`BOOL${vector}`, floats, true);
      this.#add(`INT${vector}`, this.#hookVector(`uniform${size}i`, Int32Array, size));
      this.#add(`UNSIGNED_INT${vector}`, this.#hookVector(`uniform${size}ui`, Uint32Array, size));
      for (const rows of size > 1 ? [2, 3, 4] : []) {
        const shape = size === rows ? size : `${size}x${rows}`;
        this.#add(`FLOAT_MAT${shape}`, this.#hookMatrix(`uniformMatrix${shape}fv`, size, rows));
      }
    }
    /** @type {any} */
    const gl = router.device.gl;
    for (const name in gl) {
      const kind = /SAMPLER_(2D_ARRAY|2D|3D|CUBE)/.exec(name)?.[1].replace('CUBE', 'CUBE_MAP');
      if (!kind) continue;
      this.#add(name, this.get(gl.INT).setter, false, gl[`TEXTURE_${kind}`]);
      this.textureBindings[gl[`TEXTURE_${kind}`]] = gl[`TEXTURE_BINDING_${kind}`];
    }
  }

  /**
   * @param {string} name Of the type's GL constant.
   * @param {Setter} setter
   */
  #add(name, setter, isBool = false, textureTarget = 0) {
    this.#types.set(/** @type {any} */ (this.#router.device.gl)[name], { setter, isBool, textureTarget });
  }

  /**
   * A type that an extension adds is a sampler, and so is set like an `int`.
   * @param {GLenum} type
   * @returns {{ setter: Setter, isBool: boolean, textureTarget: GLenum }}
   */
  get(type) {
    const { gl } = this.#router.device;
    this.#textureUnits ||= gl.getParameter(gl.MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    return this.#types.get(type) ?? this.get(gl.INT);
  }

  /**
   * @param {string} name
   * @param {Setter['Values']} Values
   * @param {number} components
   */
  #hookVector(name, Values, components) {
    const array = /** @type {any} */ (this.#router.device.gl)[`${name}v`];
    /** @type {Setter} */
    const setter = {
      // The form without a range is the quicker one.
      send: (location, values, count) =>
        count < values.length ? array(location, values, 0, count) : array(location, values),
      Values,
      components,
      rows: 0,
    };
    const values = new Values(components);
    this.#router.device.hooks.add(ROUTE, {
      [name]: (next) => (location, x, y, z, w) => {
        values[0] = x;
        if (components > 1) values[1] = y;
        if (components > 2) values[2] = z;
        if (components > 3) values[3] = w;
        const to = this.#take(location, setter, components, values, 0, 0, false);
        if (to !== DONE) next(to, x, y, z, w);
      },
      [`${name}v`]:
        (next) =>
        (location, data, offset = 0, length = 0) => {
          const to = this.#take(location, setter, components, data, offset, length, false);
          if (to === DONE) return;
          if (offset || length) next(to, data, offset, length);
          else next(to, data);
        },
    });
    return setter;
  }

  /**
   * @param {string} name
   * @param {number} columns
   * @param {number} rows
   */
  #hookMatrix(name, columns, rows) {
    const matrix = /** @type {any} */ (this.#router.device.gl)[name];
    const components = columns * rows;
    /** @type {Setter} */
    const setter = {
      send: (location, values, count) =>
        count < values.length ? matrix(location, false, values, 0, count) : matrix(location, false, values),
      Values: Float32Array,
      components,
      rows,
    };
    this.#router.device.hooks.add(ROUTE, {
      [name]:
        (next) =>
        (location, transposed, data, offset = 0, length = 0) => {
          const to = this.#take(location, setter, components, data, offset, length, transposed);
          if (to === DONE) return;
          if (offset || length) next(to, transposed, data, offset, length);
          else next(to, transposed, data);
        },
    });
    return setter;
  }

  /**
   * Takes the arguments of a `uniform…` call. The usual one, one whole value, is
   * dealt with here, in so little code that V8 inlines it and knows the count and the GL function.
   * @param {any} location
   * @param {Setter} setter
   * @param {number} components The setter's.
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length 0 for the rest of `data`.
   * @param {boolean} transposed
   * @returns {unknown} The location with which to pass the call on to GL, or `DONE`.
   */
  #take(location, setter, components, data, offset, length, transposed) {
    const router = this.#router;
    /** @type {Slot | undefined} */
    const slot = location?.[SLOT];
    if (!slot) return location;
    const { uniform, values, route } = slot;
    const isUsual = route?.variant === router.variant && uniform.usualSetter === setter && typeof data === 'object';
    if (!isUsual || data?.length !== components || offset || length || transposed)
      return this.#takeAny(slot, setter, data, offset, length, transposed) ? DONE : location;
    const isHeld = (router.recording || uniform.split) && router.beforeSet(slot, components);
    for (let i = 0; i < components; i++) values[i] = data[i];
    if (isHeld) return DONE;
    if (uniform.viewValues.length || route.copies.length !== 1) return (this.#sendToAll(slot, components), DONE);
    uniform.markStale(2 >> route.variant.index);
    return route.copies[0].location;
  }

  /**
   * @param {Slot} slot
   * @param {Setter} setter
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length
   * @param {boolean} transposed
   * @returns {boolean} False if the call is an error.
   */
  #takeAny(slot, setter, data, offset, length, transposed) {
    const router = this.#router;
    const given = typeof data === 'object' && data ? length || data.length - offset : 0;
    if (!this.#accepts(slot, setter, data, offset, given)) {
      // The location is of this variant, so GL now finds the fault that it would have found without us.
      if (router.program) router.bind(router.program.base());
      return false;
    }
    const { uniform, values } = slot;
    const count = Math.min(given, values.length);
    const isHeld = (router.recording || uniform.split) && router.beforeSet(slot, count);
    if (transposed) copyTransposed(data, offset, values, count, setter);
    else if (count === data.length) values.set(data);
    else for (let i = 0; i < count; i++) values[i] = data[offset + i];
    if (!isHeld) this.#sendToAll(slot, count);
    return true;
  }

  /**
   * Gives every view the values that were just stored.
   * @param {Slot} slot
   * @param {number} count
   */
  #sendToAll(slot, count) {
    for (let view = 0; view < slot.uniform.viewValues.length - 1; view++) slot.keepFor(view, 0, count);
    this.#router.send(slot, count);
  }

  /**
   * GL's rules for setting a uniform.
   * @param {Slot} slot
   * @param {Setter} setter
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} count
   */
  #accepts({ uniform }, setter, data, offset, count) {
    const { program, isBool } = uniform;
    const { components } = uniform.setter;
    if (program !== this.#router.program && !program.takesValuesUnused) return false;
    if (setter !== uniform.setter && !(isBool && !setter.rows && setter.components === components)) return false;
    if (count !== components && !(count > 0 && count % components === 0 && uniform.name.endsWith(']'))) return false;
    if (uniform.textureTarget) {
      for (let i = 0; i < count; i++) if (data[offset + i] >>> 0 >= this.#textureUnits) return false;
    }
    return offset >= 0 && offset + count <= data.length;
  }
}

/**
 * @param {ArrayLike<number>} data Matrices by rows.
 * @param {number} offset
 * @param {Values} values
 * @param {number} count
 * @param {Setter} setter
 */
function copyTransposed(data, offset, values, count, { components, rows }) {
  for (let i = 0; i < count; i++) {
    const within = i % components;
    const [row, column] = [within % rows, Math.floor(within / rows)];
    values[i] = data[offset + i - within + (row * components) / rows + column];
  }
}
