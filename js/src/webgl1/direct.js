/** @import { Calls, State } from './state.js' */

/**
 * The calls that a frame repeats and that mean the same in WebGL2. They are spelled out, since V8 takes its
 * fast way into WebGL only from a call that has one target and no spare arguments.
 * @param {State} state
 * @returns {Calls}
 */
export function directCalls(state) {
  const { gl } = state;
  const refuseTransposed = (/** @type {unknown} */ location) => void (location && state.fail(gl.INVALID_VALUE));
  return {
    activeTexture: (a) => gl.activeTexture(a),
    bindBuffer: (a, b) => gl.bindBuffer(a, b),
    blendColor: (a, b, c, d) => gl.blendColor(a, b, c, d),
    blendEquation: (a) => gl.blendEquation(state.known(a)),
    blendEquationSeparate: (a, b) => gl.blendEquationSeparate(state.known(a), state.known(b)),
    blendFunc: (a, b) => gl.blendFunc(a, b),
    blendFuncSeparate: (a, b, c, d) => gl.blendFuncSeparate(a, b, c, d),
    clear: (a) => gl.clear(a),
    clearColor: (a, b, c, d) => gl.clearColor(a, b, c, d),
    clearDepth: (a) => gl.clearDepth(a),
    clearStencil: (a) => gl.clearStencil(a),
    cullFace: (a) => gl.cullFace(a),
    depthFunc: (a) => gl.depthFunc(a),
    depthMask: (a) => gl.depthMask(a),
    depthRange: (a, b) => gl.depthRange(a, b),
    disable: (a) => gl.disable(a),
    disableVertexAttribArray: (a) => gl.disableVertexAttribArray(a),
    enable: (a) => gl.enable(a),
    enableVertexAttribArray: (a) => gl.enableVertexAttribArray(a),
    flush: () => gl.flush(),
    frontFace: (a) => gl.frontFace(a),
    isContextLost: () => gl.isContextLost(),
    lineWidth: (a) => gl.lineWidth(a),
    pixelStorei: (a, b) => gl.pixelStorei(state.known(a), b),
    polygonOffset: (a, b) => gl.polygonOffset(a, b),
    scissor: (a, b, c, d) => gl.scissor(a, b, c, d),
    stencilFunc: (a, b, c) => gl.stencilFunc(a, b, c),
    stencilFuncSeparate: (a, b, c, d) => gl.stencilFuncSeparate(a, b, c, d),
    stencilMask: (a) => gl.stencilMask(a),
    stencilMaskSeparate: (a, b) => gl.stencilMaskSeparate(a, b),
    stencilOp: (a, b, c) => gl.stencilOp(a, b, c),
    stencilOpSeparate: (a, b, c, d) => gl.stencilOpSeparate(a, b, c, d),
    uniform1f: (a, b) => gl.uniform1f(a, b),
    uniform2f: (a, b, c) => gl.uniform2f(a, b, c),
    uniform3f: (a, b, c, d) => gl.uniform3f(a, b, c, d),
    uniform4f: (a, b, c, d, e) => gl.uniform4f(a, b, c, d, e),
    uniform2i: (a, b, c) => gl.uniform2i(a, b, c),
    uniform3i: (a, b, c, d) => gl.uniform3i(a, b, c, d),
    uniform4i: (a, b, c, d, e) => gl.uniform4i(a, b, c, d, e),
    uniform1fv: (a, b) => gl.uniform1fv(a, b),
    uniform2fv: (a, b) => gl.uniform2fv(a, b),
    uniform3fv: (a, b) => gl.uniform3fv(a, b),
    uniform4fv: (a, b) => gl.uniform4fv(a, b),
    uniform2iv: (a, b) => gl.uniform2iv(a, b),
    uniform3iv: (a, b) => gl.uniform3iv(a, b),
    uniform4iv: (a, b) => gl.uniform4iv(a, b),
    uniformMatrix2fv: (a, b, c) => (b ? refuseTransposed(a) : gl.uniformMatrix2fv(a, false, c)),
    uniformMatrix3fv: (a, b, c) => (b ? refuseTransposed(a) : gl.uniformMatrix3fv(a, false, c)),
    uniformMatrix4fv: (a, b, c) => (b ? refuseTransposed(a) : gl.uniformMatrix4fv(a, false, c)),
    vertexAttrib1f: (a, b) => gl.vertexAttrib1f(a, b),
    vertexAttrib2f: (a, b, c) => gl.vertexAttrib2f(a, b, c),
    vertexAttrib3f: (a, b, c, d) => gl.vertexAttrib3f(a, b, c, d),
    vertexAttrib4f: (a, b, c, d, e) => gl.vertexAttrib4f(a, b, c, d, e),
    vertexAttrib1fv: (a, b) => gl.vertexAttrib1fv(a, b),
    vertexAttrib2fv: (a, b) => gl.vertexAttrib2fv(a, b),
    vertexAttrib3fv: (a, b) => gl.vertexAttrib3fv(a, b),
    vertexAttrib4fv: (a, b) => gl.vertexAttrib4fv(a, b),
    vertexAttribPointer(a, b, type, d, e, f) {
      if (type === gl.INT || type === gl.UNSIGNED_INT) state.fail(gl.INVALID_ENUM);
      else gl.vertexAttribPointer(a, b, type, d, e, f);
    },
    viewport: (a, b, c, d) => gl.viewport(a, b, c, d),
  };
}
