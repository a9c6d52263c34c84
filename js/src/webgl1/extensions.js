import { HALF_FLOAT_OES, SRGB_ALPHA_EXT, SRGB_EXT } from './formats.js';
/** @import { Indices } from './indices.js' */
/** @import { Calls, State } from './state.js' */

/** The extensions that both versions have, and that are handed on as they are. */
const SHARED = new RegExp(
  'compress|anisotropic|_debug_|lose_context|float_linear|float_blend|parallel_shader|multi_draw$|clip_control|' +
    'depth_clamp|polygon_|mirror_clamp|multisampled_render',
);

/**
 * @typedef {object} Promoted An extension of WebGL1's that is built into WebGL2, or has another name there.
 * @property {string} tag The name of its class.
 * @property {string} [constants] Its constants that WebGL2 has, without their suffix.
 * @property {(real: any) => object} [members] Its other members, given the extension that it `needs`.
 * @property {string[]} [needs] WebGL2 extensions, of which it needs one.
 * @property {string} [implies] The extension that it enables with itself, if there is that.
 */

/**
 * @param {State} state
 * @param {Indices} indices
 * @returns {Calls}
 */
export function extensionCalls(state, indices) {
  const { gl, extensions } = state;
  const promoted = promotedExtensions(gl, indices);

  function getSupportedExtensions() {
    const real = gl.getSupportedExtensions();
    if (!real) return null;
    const isThere = (/** @type {string} */ name) => promoted[name].needs?.some((need) => real.includes(need)) ?? true;
    const names = [...Object.keys(promoted).filter(isThere), ...real.filter((name) => SHARED.test(name))];
    return names.sort((a, b) => a.localeCompare(b, 'en'));
  }

  /** @param {string} name */
  function enable(name) {
    if (!promoted[name]) return gl.getExtension(name);
    const { tag, constants, members, needs = [], implies } = promoted[name];
    const real = needs.map((need) => gl.getExtension(need)).find(Boolean);
    if (implies) getExtension(implies);
    /** @type {Record<string | symbol, unknown>} */
    const extension = { [Symbol.toStringTag]: tag, ...members?.(real) };
    const suffix = /^WEBGL_color/.test(name) ? 'EXT' : name.split('_')[0];
    for (const constant of constants?.split(' ') ?? []) extension[`${constant}_${suffix}`] = Reflect.get(gl, constant);
    return extension;
  }

  /** @param {string} asked */
  function getExtension(asked) {
    if (extensions.has(asked)) return extensions.get(asked);
    const lowered = String(asked).toLowerCase();
    const name = getSupportedExtensions()?.find((supported) => supported.toLowerCase() === lowered);
    if (!name) return null;
    const extension = extensions.get(name) ?? enable(name);
    if (!extension) return null;
    extensions.set(name, extension);
    state.addEnums(extension);
    return extension;
  }

  return { getSupportedExtensions, getExtension };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {Indices} indices
 * @returns {Record<string, Promoted>}
 */
function promotedExtensions(gl, indices) {
  const componentType = 'FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE UNSIGNED_NORMALIZED';
  const numbered = (/** @type {string} */ name) => Array.from({ length: 16 }, (_, index) => name + index).join(' ');
  return {
    ANGLE_instanced_arrays: {
      tag: 'ANGLEInstancedArrays',
      constants: 'VERTEX_ATTRIB_ARRAY_DIVISOR',
      members: () =>
        /** @type {Calls} */ ({
          drawArraysInstancedANGLE: indices.depths.drawInstanced,
          drawElementsInstancedANGLE: indices.drawInstanced,
          vertexAttribDivisorANGLE: (a, b) => gl.vertexAttribDivisor(a, b),
        }),
    },
    EXT_blend_minmax: { tag: 'EXTBlendMinMax', constants: 'MIN MAX' },
    EXT_color_buffer_half_float: {
      tag: 'EXTColorBufferHalfFloat',
      constants: `RGBA16F RGB16F ${componentType}`,
      needs: ['EXT_color_buffer_half_float', 'EXT_color_buffer_float'],
    },
    EXT_disjoint_timer_query: {
      tag: 'EXTDisjointTimerQuery',
      constants: 'CURRENT_QUERY QUERY_RESULT QUERY_RESULT_AVAILABLE',
      needs: ['EXT_disjoint_timer_query_webgl2'],
      members: (real) => timerQueries(gl, real),
    },
    EXT_frag_depth: { tag: 'EXTFragDepth' },
    EXT_shader_texture_lod: { tag: 'EXTShaderTextureLOD' },
    EXT_sRGB: {
      tag: 'EXTsRGB',
      constants: 'SRGB8_ALPHA8 FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING',
      members: () => ({ SRGB_EXT, SRGB_ALPHA_EXT }),
    },
    OES_element_index_uint: { tag: 'OESElementIndexUint' },
    OES_fbo_render_mipmap: { tag: 'OESFboRenderMipmap' },
    OES_standard_derivatives: { tag: 'OESStandardDerivatives', constants: 'FRAGMENT_SHADER_DERIVATIVE_HINT' },
    OES_texture_float: { tag: 'OESTextureFloat', implies: 'WEBGL_color_buffer_float' },
    OES_texture_half_float: {
      tag: 'OESTextureHalfFloat',
      members: () => ({ HALF_FLOAT_OES }),
      implies: 'EXT_color_buffer_half_float',
    },
    OES_texture_half_float_linear: { tag: 'OESTextureHalfFloatLinear' },
    OES_vertex_array_object: {
      tag: 'OESVertexArrayObject',
      constants: 'VERTEX_ARRAY_BINDING',
      members: () =>
        /** @type {Calls} */ ({
          bindVertexArrayOES: (array) => gl.bindVertexArray(array),
          createVertexArrayOES: () => gl.createVertexArray(),
          deleteVertexArrayOES: (array) => gl.deleteVertexArray(array),
          isVertexArrayOES: (array) => gl.isVertexArray(array),
        }),
    },
    WEBGL_color_buffer_float: {
      tag: 'WebGLColorBufferFloat',
      constants: `RGBA32F ${componentType}`,
      needs: ['EXT_color_buffer_float'],
    },
    WEBGL_depth_texture: { tag: 'WebGLDepthTexture', constants: 'UNSIGNED_INT_24_8' },
    WEBGL_draw_buffers: {
      tag: 'WebGLDrawBuffers',
      constants: `${numbered('COLOR_ATTACHMENT')} ${numbered('DRAW_BUFFER')} MAX_COLOR_ATTACHMENTS MAX_DRAW_BUFFERS`,
      members: () => /** @type {Calls} */ ({ drawBuffersWEBGL: (buffers) => gl.drawBuffers(buffers) }),
    },
  };
}

/**
 * @param {any} gl
 * @param {any} real `EXT_disjoint_timer_query_webgl2`, which leaves most of its functions to the context.
 */
function timerQueries(gl, real) {
  /** @type {Record<string, unknown>} */
  const members = { getQueryObjectEXT: (/** @type {unknown[]} */ ...args) => gl.getQueryParameter(...args) };
  for (const name in real) members[name] = real[name].bind?.(real) ?? real[name];
  for (const verb of ['begin', 'create', 'delete', 'end', 'get', 'is'])
    members[`${verb}QueryEXT`] = (/** @type {unknown[]} */ ...args) => gl[`${verb}Query`](...args);
  return members;
}
