// Vertex data and uniform blocks.

/**
 * @import { Mesh } from '../inputs/mesh.js'
 * @import { GL, Type } from './program.js'
 */

/** @typedef {{ name: string, type: Type, value: number[] }} Value A uniform's. */

/** The buffers of one context, reused from pair to pair. */
export class Buffers {
  /** @type {Map<string, WebGLBuffer>} */
  #buffers = new Map();
  /** @type {number[]} */
  #enabled = [];

  /** @param {GL} gl */
  constructor(gl) {
    this.gl = gl;
  }

  /** @type {(key: string, target: number, data: ArrayBufferView) => WebGLBuffer} */
  #upload(key, target, data) {
    const buffer = this.#buffers.get(key) ?? this.gl.createBuffer();
    this.#buffers.set(key, buffer);
    this.gl.bindBuffer(target, buffer);
    this.gl.bufferData(target, data, this.gl.STATIC_DRAW);
    return buffer;
  }

  /**
   * @param {Mesh} mesh
   * @param {(name: string) => number} locate From the original's name for an attribute; -1 if unused.
   */
  bindMesh(mesh, locate) {
    const { gl } = this;
    for (const location of this.#enabled.splice(0)) gl.disableVertexAttribArray(location);
    mesh.attributes.forEach(({ variable: { name, type }, values }, index) => {
      const first = locate(name);
      if (first < 0) return;
      this.#upload(`attribute ${index}`, gl.ARRAY_BUFFER, toTypedArray(type, values));
      for (let column = 0; column < type.columns; column++) {
        const [location, stride, offset] = [first + column, 4 * type.rows * type.columns, 4 * type.rows * column];
        if (type.kind === 'float') gl.vertexAttribPointer(location, type.rows, gl.FLOAT, false, stride, offset);
        else
          gl.vertexAttribIPointer(location, type.rows, type.kind === 'int' ? gl.INT : gl.UNSIGNED_INT, stride, offset);
        gl.enableVertexAttribArray(location);
        this.#enabled.push(location);
      }
    });
    this.#upload('indices', gl.ELEMENT_ARRAY_BUFFER, new Uint16Array(mesh.triangles));
  }

  /**
   * Gives each uniform block a buffer. Only an original that is already ES 3.00 has any.
   * @param {WebGLProgram} program
   * @param {Value[]} values By the program's own names.
   */
  bindBlocks(program, values) {
    const { gl } = this;
    const blocks = Array.from(
      { length: gl.getProgramParameter(program, gl.ACTIVE_UNIFORM_BLOCKS) },
      (_, block) => new Uint32Array(gl.getActiveUniformBlockParameter(program, block, gl.UNIFORM_BLOCK_DATA_SIZE) / 4),
    );
    if (blocks.length === 0) return;
    for (const value of values) {
      const [index] = gl.getUniformIndices(program, [value.name]) ?? [gl.INVALID_INDEX];
      if (index !== gl.INVALID_INDEX)
        storeMember(gl, blocks, value, (what) => gl.getActiveUniforms(program, [index], what)[0]);
    }
    blocks.forEach((words, block) => {
      gl.uniformBlockBinding(program, block, block);
      gl.bindBufferBase(gl.UNIFORM_BUFFER, block, this.#upload(`block ${block}`, gl.UNIFORM_BUFFER, words));
    });
  }

  dispose() {
    this.#buffers.forEach((buffer) => this.gl.deleteBuffer(buffer));
  }
}

/**
 * Puts a uniform into its block, if it is in one.
 * @param {GL} gl
 * @param {Uint32Array[]} blocks
 * @param {Value} member
 * @param {(what: number) => number} ask About the uniform's layout.
 */
function storeMember(gl, blocks, { type, value }, ask) {
  const words = blocks[ask(gl.UNIFORM_BLOCK_INDEX)];
  if (!words) return;
  const layout = [gl.UNIFORM_OFFSET, gl.UNIFORM_ARRAY_STRIDE, gl.UNIFORM_MATRIX_STRIDE, gl.UNIFORM_IS_ROW_MAJOR];
  const [offset, arrayStride, matrixStride, isRowMajor] = layout.map((what) => ask(what));
  const { rows, columns } = type;
  new Uint32Array(toTypedArray(type, value).buffer).forEach((word, at) => {
    const [element, column, row] = [Math.floor(at / rows / columns), Math.floor(at / rows) % columns, at % rows];
    const [major, minor] = isRowMajor ? [row, column] : [column, row];
    words[(offset + element * arrayStride + major * matrixStride) / 4 + minor] = word;
  });
}

/** @type {(type: Type, values: number[]) => Float32Array | Int32Array} */
const toTypedArray = (type, values) => (type.kind === 'float' ? new Float32Array(values) : new Int32Array(values));

/**
 * @param {GL} gl
 * @param {Mesh} mesh The one that is bound.
 */
export function drawMesh(gl, mesh) {
  if (mesh.triangles.length > 0) gl.drawElements(gl.TRIANGLES, mesh.triangles.length, gl.UNSIGNED_SHORT, 0);
  if (mesh.points > 0) gl.drawArrays(gl.POINTS, 0, mesh.points);
}
