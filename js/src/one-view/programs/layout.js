import { Resource } from '../gl/coverage.js';
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { Setter } from '../../runtime/programs/setters.js' */
/** @import { Uniform } from '../../runtime/programs/uniform.js' */
/** @import { Buffers } from '../gl/buffers.js' */

/**
 * One number, vector or matrix among a program's uniforms.
 * @typedef {object} Field
 * @property {string} name
 * @property {'matrix' | 'vector' | 'other'} kind A `mat4`, a `vec3` or `vec4`, or what cannot follow from the camera.
 * @property {string | null} glslType Null for one column of a matrix in a block.
 * @property {number} at Where it starts among the values of a draw.
 * @property {number} length
 * @property {boolean} isInteger
 * @property {boolean} isRead False for a member of a block that the shaders never read.
 * @property {number} uniform Its index in the program's `uniforms`, or -1 for a member of a block.
 * @property {string} block
 * @property {number} start Where it starts in the uniform's values, or in the block.
 */

const WORD = 4;

/** All that a draw with a program reads, laid out so that draws can be compared. Programs with the same texts share it. */
export class ProgramLayout extends Resource {
  /** @type {Field[]} */
  fields = [];
  /** How many values a draw has. */
  length = 0;
  /** @type {number[]} Indices in the program's `uniforms`. */
  samplers = [];
  /** @type {number[]} */
  attributeLocations = [];

  /**
   * @param {AdoptedProgram} program It has linked.
   * @param {string[] | null} unreadMembers Null if it has no uniform blocks. Asking about those waits for the GPU process.
   */
  constructor(program, unreadMembers) {
    super();
    this.vertex = program.vertex;
    this.fragment = program.fragment;
    this.attributes = new Map(program.attributes);
    const texts = `${program.vertex}\n${program.fragment}`;
    const [, name] =
      /^\s*#define SHADER_NAME[ \t]+(\S+)/m.exec(texts) ?? /^\s*#define SHADER_TYPE[ \t]+(\S+)/m.exec(texts) ?? [];
    /** For messages. */
    this.name = name ? `program "${name}"` : `the program with ${describeUniforms(program.uniforms)}`;
    program.uniforms.forEach((uniform, index) =>
      uniform.textureTarget ? this.samplers.push(index) : this.#addUniform(uniform, index),
    );
    if (unreadMembers) this.#addBlocks(program, new Set(unreadMembers));
    this.#findAttributes(program);
  }

  /**
   * @param {Uniform} uniform
   * @param {number} index
   */
  #addUniform({ name, size, setter, isBool }, index) {
    for (let i = 0; i < size; i++) {
      const start = i * setter.components;
      this.#add({
        ...describeType(setter, isBool),
        name: element(name, i),
        isRead: true,
        uniform: index,
        block: '',
        start,
      });
    }
  }

  /**
   * @param {AdoptedProgram} program
   * @param {Set<string>} unread
   */
  #addBlocks({ handle, router }, unread) {
    const { gl } = router.device;
    const blocks = gl.getProgramParameter(handle, gl.ACTIVE_UNIFORM_BLOCKS);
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
        const whole = describeType(setter, isBool);
        // The columns of any other matrix have gaps between them.
        const pieces =
          setter.rows && (byRows[m] || whole.kind !== 'matrix')
            ? byRows[m]
              ? setter.rows
              : whole.length / setter.rows
            : 1;
        /** @type {ReturnType<typeof describeType>} */
        const piece = pieces > 1 ? { ...whole, kind: 'other', glslType: null, length: whole.length / pieces } : whole;
        const isRead = !unread.has(name.split('[')[0]) && !unread.has(name.split(/[.[]/)[0]);
        for (let i = 0; i < size * pieces; i++) {
          const start =
            (offsets[m] + Math.floor(i / pieces) * arrayStrides[m] + (i % pieces) * matrixStrides[m]) / WORD;
          this.#add({ ...piece, name: element(name, Math.floor(i / pieces)), isRead, uniform: -1, block, start });
        }
      });
    }
  }

  /** @param {Omit<Field, 'at'>} field */
  #add({ name, kind, glslType, length, isInteger, isRead, uniform, block, start }) {
    this.fields.push({ name, kind, glslType, at: this.length, length, isInteger, isRead, uniform, block, start });
    this.length += length;
  }

  /** @param {AdoptedProgram} program */
  #findAttributes({ handle, attributes, router }) {
    const { gl } = router.device;
    for (let i = 0; i < gl.getProgramParameter(handle, gl.ACTIVE_ATTRIBUTES); i++) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveAttrib(handle, i));
      const { components, rows } = router.types.get(type).setter;
      const first = attributes.get(name) ?? -1;
      for (let column = 0; first >= 0 && column < (rows ? components / rows : 1); column++)
        this.attributeLocations.push(first + column);
    }
  }
}

/**
 * Copies a field's value as it is now to its place among the values of a draw.
 * @param {Field} field
 * @param {AdoptedProgram} program
 * @param {Buffers} buffers
 * @param {Float32Array} out
 * @returns {boolean} False if it is in a buffer whose content is unknown.
 */
export function readField(field, program, buffers, out) {
  const { at, length, start } = field;
  if (field.uniform >= 0) {
    const { values } = program.uniforms[field.uniform];
    for (let i = 0; i < length; i++) out[at + i] = values[start + i];
    return true;
  }
  const bound = buffers.blocks[program.blockBindings.get(field.block) ?? 0];
  if (!bound?.buffer.floats) return false;
  const words = /** @type {ArrayLike<number>} */ (field.isInteger ? bound.buffer.integers : bound.buffer.floats);
  for (let i = 0; i < length; i++) out[at + i] = words[bound.start + start + i];
  return true;
}

/**
 * @param {Setter} setter
 * @param {boolean} isBool
 * @returns {Pick<Field, 'kind' | 'glslType' | 'length' | 'isInteger'>}
 */
function describeType({ Values, components: length, rows }, isBool) {
  const scalar = isBool ? 'bool' : Values === Float32Array ? 'float' : Values === Int32Array ? 'int' : 'uint';
  const vector = `${scalar === 'float' ? '' : scalar[0]}vec${length}`;
  const glslType = rows ? `mat${length / rows}x${rows}` : length > 1 ? vector : scalar;
  const kind = length === 16 ? 'matrix' : glslType === 'vec3' || glslType === 'vec4' ? 'vector' : 'other';
  return { kind, glslType, length, isInteger: scalar !== 'float' };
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
