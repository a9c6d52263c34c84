// Asks a WebGL1 context of our own what the app's WebGL2 one cannot answer.
import { scratchContext } from '../platform/support.js';

/** By the name that a shader gives it, each extension that WebGL2 has only for ES 3.00 shaders. */
export const SHADER_EXTENSIONS = {
  GL_OES_standard_derivatives: 'OES_standard_derivatives',
  GL_EXT_shader_texture_lod: 'EXT_shader_texture_lod',
  GL_EXT_frag_depth: 'EXT_frag_depth',
  GL_EXT_draw_buffers: 'WEBGL_draw_buffers',
};

/** @type {WebGLRenderingContext | null} */
let judge = null;

/**
 * What a real WebGL1 context says of a shader. WebGL2 takes some that WebGL1 refuses and the other way round,
 * and its log would be about the converted text. With no context to ask, the link is left to tell.
 * @param {GLenum} type
 * @param {string} text
 * @param {Iterable<string>} extensions Those that the app has enabled.
 */
export function judgeShader(type, text, extensions) {
  if (!judge || judge.isContextLost()) judge = scratchContext('webgl');
  const shader = judge?.createShader(type);
  if (!judge || !shader) return { compiles: true, log: '' };
  for (const name of extensions) judge.getExtension(name);
  judge.shaderSource(shader, text);
  judge.compileShader(shader);
  const compiles = judge.getShaderParameter(shader, judge.COMPILE_STATUS) || judge.isContextLost();
  const log = judge.getShaderInfoLog(shader) ?? '';
  judge.deleteShader(shader);
  return { compiles, log };
}
