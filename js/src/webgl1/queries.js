import { HALF_FLOAT_OES } from './formats.js';
/** @import { Framebuffers } from './framebuffers.js' */
/** @import { Calls, State } from './state.js' */

/**
 * Questions about the context, which get WebGL1's answers.
 * @param {State} state
 * @param {Framebuffers} framebuffers
 * @returns {Calls}
 */
export function queryCalls(state, framebuffers) {
  const { gl } = state;
  return {
    getError: () => state.takeError(),
    getParameter(name) {
      const value = gl.getParameter(state.known(name));
      if (value === null) return null;
      switch (name) {
        case gl.VERSION:
        case gl.SHADING_LANGUAGE_VERSION:
          return asWebGL1Version(value);
        case gl.IMPLEMENTATION_COLOR_READ_TYPE:
          return value === gl.HALF_FLOAT ? HALF_FLOAT_OES : value;
        case gl.COLOR_WRITEMASK:
          return framebuffers.colourMask;
        case gl.ALPHA_BITS:
          return framebuffers.hidesAlpha ? 0 : value;
        default:
          return value;
      }
    },
    checkFramebufferStatus: (target) => gl.checkFramebufferStatus(state.known(target)),
    getRenderbufferParameter: (target, name) => gl.getRenderbufferParameter(target, state.known(name)),
    getVertexAttrib: (index, name) => gl.getVertexAttrib(index, state.known(name)),
    hint: (name, mode) => gl.hint(state.known(name), mode),
    isEnabled: (name) => gl.isEnabled(state.known(name)),
  };
}

/** @param {string} version Such as `WebGL 2.0 (OpenGL ES 3.0 Chromium)`. */
function asWebGL1Version(version) {
  return version
    .replace('WebGL 2.0', 'WebGL 1.0')
    .replace(/GLSL ES 3\.00?/g, 'GLSL ES 1.0')
    .replace('ES 3.0', 'ES 2.0');
}
