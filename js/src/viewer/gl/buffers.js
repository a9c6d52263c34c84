// Vertex data and uniform blocks.

/**
 * @import { Mesh } from '../inputs/mesh.js'
 * @import { GL, Type } from './program.js'
 */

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
   * @param {Map<string, { type: Type, value: number[] }>} values By the program's own names.
   */
  bindBlocks(program, values) {
    const { gl } = this;
    for (let block = 0; block < gl.getProgramParameter(program, gl.ACTIVE_UNIFORM_BLOCKS); block++) {
      const words = new Uint32Array(gl.getActiveUniformBlockParameter(program, block, gl.UNIFORM_BLOCK_DATA_SIZE) / 4);
      for (const index of gl.getActiveUniformBlockParameter(program, block, gl.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES)) {
        const member = values.get(gl.getActiveUniform(program, index)?.name ?? '');
        if (!member) continue;
        const layout = [gl.UNIFORM_OFFSET, gl.UNIFORM_ARRAY_STRIDE, gl.UNIFORM_MATRIX_STRIDE, gl.UNIFORM_IS_ROW_MAJOR];
        const [offset, arrayStride, matrixStride, isRowMajor] = layout.map(
          (it) => gl.getActiveUniforms(program, [index], it)[0],
        );
        const { rows, columns } = member.type;
        new Uint32Array(toTypedArray(member.type, member.value).buffer).forEach((word, at) => {
          const [element, column, row] = [Math.floor(at / rows / columns), Math.floor(at / rows) % columns, at % rows];
          const [major, minor] = isRowMajor ? [row, column] : [column, row];
          words[(offset + element * arrayStride + major * matrixStride) / 4 + minor] = word;
        });
      }
      gl.uniformBlockBinding(program, block, block);
      gl.bindBufferBase(gl.UNIFORM_BUFFER, block, this.#upload(`block ${block}`, gl.UNIFORM_BUFFER, words));
    }
  }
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
