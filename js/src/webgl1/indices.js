/** @import { DepthTextures } from './depth.js' */
/** @import { Calls, State } from './state.js' */

const LAST_BYTE = 255;
const LAST_SHORT = 65535;

/**
 * In WebGL2 the largest index of a type restarts the primitive, and in WebGL1 it is a vertex like any other.
 * So an index buffer that holds one is drawn from a 32-bit copy.
 */
export class Indices {
  /**
   * For each buffer that may hold such an index: by index type, its copy, or null until a draw needs that.
   * @type {WeakMap<WebGLBuffer, Map<GLenum, WebGLBuffer | null>>}
   */
  #copies = new WeakMap();
  // Whether any buffer does, so that other apps' draws look nothing up.
  #bytesRestart = false;
  #shortsRestart = false;

  /**
   * @param {State} state
   * @param {DepthTextures} depths
   */
  constructor(state, depths) {
    this.state = state;
    this.depths = depths;
    this.gl = state.gl;
  }

  /** @returns {Calls} */
  calls() {
    const { gl, state, depths } = this;
    return {
      bufferData: (target, data, usage) => {
        gl.bufferData(target, data, state.known(usage));
        if (target === gl.ELEMENT_ARRAY_BUFFER) this.#noteUpload(data, true);
      },
      bufferSubData: (target, offset, data) => {
        gl.bufferSubData(target, offset, data);
        if (target === gl.ELEMENT_ARRAY_BUFFER) this.#noteUpload(data, false);
      },
      deleteBuffer: (buffer) => {
        gl.deleteBuffer(buffer);
        this.#dropCopies(buffer);
      },
      drawElements: (mode, count, type, offset) => {
        const isSwapped = depths.beforeDraw();
        if (!this.#mayRestart(type) || !this.#drawCopy(mode, count, type, offset, 1))
          gl.drawElements(mode, count, type, offset);
        if (isSwapped) depths.afterDraw();
      },
    };
  }

  /** @type {WebGL2RenderingContext['drawElementsInstanced']} */
  drawInstanced = (mode, count, type, offset, instances) => {
    const isSwapped = this.depths.beforeDraw();
    if (!this.#mayRestart(type) || !this.#drawCopy(mode, count, type, offset, instances))
      this.gl.drawElementsInstanced(mode, count, type, offset, instances);
    if (isSwapped) this.depths.afterDraw();
  };

  /** @param {GLenum} type */
  #mayRestart(type) {
    const { gl } = this;
    return (this.#shortsRestart && type === gl.UNSIGNED_SHORT) || (this.#bytesRestart && type === gl.UNSIGNED_BYTE);
  }

  /**
   * @param {unknown} data
   * @param {boolean} replacesAll
   */
  #noteUpload(data, replacesAll) {
    const { gl } = this;
    const buffer = gl.getParameter(gl.ELEMENT_ARRAY_BUFFER_BINDING);
    if (!buffer) return;
    this.#dropCopies(buffer);
    if (replacesAll) this.#copies.delete(buffer);
    const indices = asIndices(data);
    if (indices instanceof Uint8Array && indices.includes(LAST_BYTE)) {
      this.#mark(buffer, gl.UNSIGNED_BYTE);
      this.#bytesRestart = true;
    }
    if (indices && holdsLastShort(indices)) {
      this.#mark(buffer, gl.UNSIGNED_SHORT);
      this.#shortsRestart = true;
    }
  }

  /**
   * @param {WebGLBuffer} buffer
   * @param {GLenum} type
   */
  #mark(buffer, type) {
    this.#copies.set(buffer, (this.#copies.get(buffer) ?? new Map()).set(type, null));
  }

  /** @param {WebGLBuffer} buffer */
  #dropCopies(buffer) {
    const copies = this.#copies.get(buffer);
    if (!copies) return;
    for (const [type, copy] of copies) {
      this.gl.deleteBuffer(copy);
      copies.set(type, null);
    }
  }

  /**
   * Draws if the bound buffer needs a copy, and says whether it did.
   * @param {GLenum} mode
   * @param {number} count
   * @param {GLenum} type
   * @param {number} offset
   * @param {number} instances
   */
  #drawCopy(mode, count, type, offset, instances) {
    const { gl } = this;
    const buffer = gl.getParameter(gl.ELEMENT_ARRAY_BUFFER_BINDING);
    const copies = this.#copies.get(buffer);
    if (!copies?.has(type)) return false;
    const Indices = type === gl.UNSIGNED_BYTE ? Uint8Array : Uint16Array;
    const copy = copies.get(type) ?? this.#widen(Indices);
    copies.set(type, copy);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, copy);
    const wideOffset = (offset / Indices.BYTES_PER_ELEMENT) * Uint32Array.BYTES_PER_ELEMENT;
    gl.drawElementsInstanced(mode, count, gl.UNSIGNED_INT, wideOffset, instances);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
    return true;
  }

  /** @param {Uint8ArrayConstructor | Uint16ArrayConstructor} Indices */
  #widen(Indices) {
    const { gl } = this;
    const target = gl.ELEMENT_ARRAY_BUFFER;
    const indices = new Indices(gl.getBufferParameter(target, gl.BUFFER_SIZE) / Indices.BYTES_PER_ELEMENT);
    gl.getBufferSubData(target, 0, indices);
    const copy = gl.createBuffer();
    gl.bindBuffer(target, copy);
    gl.bufferData(target, new Uint32Array(indices), gl.STATIC_DRAW);
    return copy;
  }
}

/**
 * An upload as 16-bit indices, or as bytes where its type does not tell. Null for a size or 32-bit indices.
 * @param {any} data
 */
function asIndices(data) {
  if (data instanceof Uint16Array || data instanceof Uint8Array) return data;
  if (!data?.byteLength || data instanceof Uint32Array) return null;
  return new Uint8Array(data.buffer ?? data, data.byteOffset, data.byteLength);
}

/** @param {Uint8Array | Uint16Array} indices */
function holdsLastShort(indices) {
  if (indices instanceof Uint16Array) return indices.includes(LAST_SHORT);
  for (let at = 0; at < indices.length; at += 2) if ((indices[at] & indices[at + 1]) === LAST_BYTE) return true;
  return false;
}
