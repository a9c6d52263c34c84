// The WebGL extensions that change what a shader may say.

/** @import { GL } from './program.js' */

/** For each version of WebGL: the name in a shader, and the name for `getExtension`. */
const SHADER_EXTENSIONS = {
  1: {
    GL_ANGLE_multi_draw: 'WEBGL_multi_draw',
    GL_EXT_draw_buffers: 'WEBGL_draw_buffers',
    GL_EXT_frag_depth: 'EXT_frag_depth',
    GL_EXT_shader_texture_lod: 'EXT_shader_texture_lod',
    GL_OES_standard_derivatives: 'OES_standard_derivatives',
  },
  2: {
    GL_ANGLE_clip_cull_distance: 'WEBGL_clip_cull_distance',
    GL_ANGLE_multi_draw: 'WEBGL_multi_draw',
    GL_EXT_blend_func_extended: 'WEBGL_blend_func_extended',
    GL_EXT_conservative_depth: 'EXT_conservative_depth',
    GL_NV_shader_noperspective_interpolation: 'NV_shader_noperspective_interpolation',
    GL_OES_sample_variables: 'OES_sample_variables',
    GL_OES_shader_multisample_interpolation: 'OES_shader_multisample_interpolation',
  },
};

/**
 * Turns on each that the context has, as a host would.
 * @param {GL} gl
 * @param {1 | 2} version
 * @returns {{ macro: string, name: string }[]} Those that it lacks.
 */
export function enableShaderExtensions(gl, version) {
  const all = Object.entries(SHADER_EXTENSIONS[version]).map(([macro, name]) => ({ macro, name }));
  return all.filter(({ name }) => !gl.getExtension(name));
}

/**
 * A Quest may offer Meta's extension alone. It does all that the standard one does, and the runtime prefers it.
 * @param {GL} gl
 * @returns {OVR_multiview2 | null}
 */
export function enableMultiview(gl) {
  const [oculus, standard] = [gl.getExtension('OCULUS_multiview'), gl.getExtension('OVR_multiview2')];
  return oculus ?? standard;
}
