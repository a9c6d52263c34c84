import { Drawn } from '../gl/textures.js';
/** @import { Converter } from '../../converter/converter.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { Uniform } from '../../runtime/programs/uniform.js' */
/** @import { Buffers } from '../gl/buffers.js' */
/** @import { Twin } from '../pass/twin.js' */

/**
 * One number, vector or matrix among a program's uniforms.
 * @typedef {object} Slot
 * @property {string} name
 * @property {'matrix' | 'vector' | 'other'} kind A `mat4`, a `vec3` or `vec4`, or what cannot follow from the eye.
 * @property {number} at Where it starts among the values of a draw.
 * @property {number} length
 * @property {boolean} isInteger
 * @property {boolean} isRead False for a member of a block that the shaders never read.
 * @property {Uniform | null} uniform Null for a member of a block.
 * @property {string} block
 * @property {number} start Where it starts in the uniform's values, or in the block.
 */

const WORD = 4;

/** All that a draw with one program reads, laid out so that draws can be compared. */
export class Shape extends Drawn {
  /** @type {Slot[]} */
  slots = [];
  /** How many values a draw has. */
  length = 0;
  /** @type {Uniform[]} */
  samplers = [];
  /** @type {number[]} */
  attributeLocations = [];
  /** @type {Twin | null} */
  twin = null;
  /** @type {Set<Slot>} Those that were found to change by themselves now and then. */
  restless = new Set();

  /**
   * The shape of a program, which is worked out on first use. Null if it did not link.
   * @param {AdoptedProgram} program
   * @param {() => Converter} getConverter
   * @returns {Shape | null}
   */
  static of(program, getConverter) {
    return /** @type {Shape} */ (program.data ??= program.base() && new Shape(program, getConverter));
  }

  /**
   * @param {AdoptedProgram} program
   * @param {() => Converter} getConverter
   */
  constructor(program, getConverter) {
    super();
    this.program = program;
    const texts = `${program.vertex}\n${program.fragment}`;
    const [, name] =
      /^\s*#define SHADER_NAME[ \t]+(\S+)/m.exec(texts) ?? /^\s*#define SHADER_TYPE[ \t]+(\S+)/m.exec(texts) ?? [];
    /** For messages. */
    this.name = name ? `program "${name}"` : `the program with ${describeUniforms(program.uniforms)}`;
    for (const uniform of program.uniforms) {
      if (uniform.textureTarget) this.samplers.push(uniform);
      else this.#addUniform(uniform);
    }
    this.#addBlocks(getConverter);
    this.#findAttributes();
  }

  /** @param {Uniform} uniform */
  #addUniform(uniform) {
    const { name, type, size, values } = uniform;
    const { components } = uniform.setter;
    const isInteger = !(values instanceof Float32Array);
    for (let i = 0; i < size; i++) {
      this.#add({
        name: element(name, i),
        kind: this.#kind(type),
        length: components,
        isInteger,
        isRead: true,
        uniform,
        block: '',
        start: i * components,
      });
    }
  }

  /** @param {() => Converter} getConverter */
  #addBlocks(getConverter) {
    const { handle, vertex, fragment, router } = this.program;
    const { gl } = router.device;
    const blocks = gl.getProgramParameter(handle, gl.ACTIVE_UNIFORM_BLOCKS);
    if (!blocks) return;
    const unread = new Set(unreadMembers(getConverter(), { vertex, fragment }));
    for (let index = 0; index < blocks; index++) {
      const block = gl.getActiveUniformBlockName(handle, index) ?? '';
      const members = Array.from(
        gl.getActiveUniformBlockParameter(handle, index, gl.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) ?? [],
        Number,
      );
      const [offsets, arrayStrides, matrixStrides, byRows] = [
        gl.UNIFORM_OFFSET,
        gl.UNIFORM_ARRAY_STRIDE,
        gl.UNIFORM_MATRIX_STRIDE,
        gl.UNIFORM_IS_ROW_MAJOR,
      ].map((name) => gl.getActiveUniforms(handle, members, name));
      members.forEach((member, m) => {
        const { name, type, size } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(handle, member));
        const { setter, isBool } = router.types.get(type);
        const kind = byRows[m] ? 'other' : this.#kind(type);
        // The columns of any other matrix have gaps between them.
        const pieces =
          setter.rows && kind !== 'matrix' ? (byRows[m] ? setter.rows : setter.components / setter.rows) : 1;
        const isRead = !unread.has(name.split('[')[0]) && !unread.has(name.split(/[.[]/)[0]);
        const isInteger = isBool || setter.Values !== Float32Array;
        for (let i = 0; i < size * pieces; i++) {
          const start =
            (offsets[m] + Math.floor(i / pieces) * arrayStrides[m] + (i % pieces) * matrixStrides[m]) / WORD;
          this.#add({
            name: element(name, Math.floor(i / pieces)),
            kind,
            length: setter.components / pieces,
            isInteger,
            isRead,
            uniform: null,
            block,
            start,
          });
        }
      });
    }
  }

  /** @param {Omit<Slot, 'at'>} slot */
  #add(slot) {
    this.slots.push({ ...slot, at: this.length });
    this.length += slot.length;
  }

  /**
   * @param {GLenum} type
   * @returns {Slot['kind']}
   */
  #kind(type) {
    const { gl } = this.program.router.device;
    if (type === gl.FLOAT_MAT4) return 'matrix';
    return type === gl.FLOAT_VEC3 || type === gl.FLOAT_VEC4 ? 'vector' : 'other';
  }

  #findAttributes() {
    const { handle, attributes, router } = this.program;
    const { gl } = router.device;
    for (let i = 0; i < gl.getProgramParameter(handle, gl.ACTIVE_ATTRIBUTES); i++) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveAttrib(handle, i));
      const { components, rows } = router.types.get(type).setter;
      const first = attributes.get(name) ?? -1;
      for (let column = 0; first >= 0 && column < (rows ? components / rows : 1); column++)
        this.attributeLocations.push(first + column);
    }
  }

  /**
   * Copies a slot's value as it is now to its place among the values of a draw.
   * @param {Slot} slot
   * @param {Buffers} buffers
   * @param {Float32Array} out
   * @returns {boolean} False if it is in a buffer whose content is unknown.
   */
  read(slot, buffers, out) {
    let { start } = slot;
    /** @type {ArrayLike<number> | undefined} */
    let values = slot.uniform?.values;
    if (!values) {
      const bound = buffers.blocks[this.program.blockBindings.get(slot.block) ?? 0];
      if (!bound?.buffer.floats) return false;
      values = /** @type {ArrayLike<number>} */ (slot.isInteger ? bound.buffer.integers : bound.buffer.floats);
      start += bound.start;
    }
    for (let i = 0; i < slot.length; i++) out[slot.at + i] = values[start + i];
    return true;
  }
}

/**
 * @param {string} name As `getActiveUniform` gives it.
 * @param {number} index
 */
function element(name, index) {
  return name.replace(/\[0]$/, `[${index}]`);
}

/** @param {Uniform[]} uniforms */
function describeUniforms(uniforms) {
  const names = uniforms.map(({ name }) => name).sort();
  return names.length ? `uniforms ${names.slice(0, 4).join(', ')}${names.length > 4 ? ', …' : ''}` : 'no uniforms';
}

/**
 * @param {Converter} converter
 * @param {{ vertex: string, fragment: string }} texts
 * @returns {string[]}
 */
function unreadMembers(converter, texts) {
  try {
    return converter.askForOneView({ unreadBlockMembers: texts });
  } catch {
    // Then all count as read. If the program needs a twin, making that says what is wrong.
    return [];
  }
}
