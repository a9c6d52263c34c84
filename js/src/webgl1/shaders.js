import { SHADER_EXTENSIONS, judgeShader } from './scratch.js';
/** @import { Calls, State } from './state.js' */

/** Added to the name of an extension that the app has not enabled, since the converter takes each to be on. */
const DISABLED = '_disabled';

/** One `compileShader`. The real shader object is given a text only when a program is linked. */
export class Compilation {
  /** @type {{ compiles: boolean, log: string } | null} Null until the app asks, or a link shows it. */
  verdict = null;

  /**
   * @param {GLenum} type
   * @param {string} source
   * @param {string[]} extensions Those that the app has enabled.
   */
  constructor(type, source, extensions) {
    this.type = type;
    this.extensions = extensions;
    this.text = source;
    for (const [macro, name] of Object.entries(SHADER_EXTENSIONS))
      if (!extensions.includes(name))
        this.text = this.text.replace(new RegExp(`\\b${macro}\\b`, 'g'), macro + DISABLED);
  }

  /** Whether it is known to be no WebGL1 shader, though WebGL2 might take it. */
  get isRefused() {
    const mayBeEs3 = /^\s*#\s*version\s+3/m.test(this.text);
    return (mayBeEs3 ? this.judge() : this.verdict)?.compiles === false;
  }

  judge() {
    if (this.verdict) return this.verdict;
    const { compiles, log } = judgeShader(this.type, this.text, this.extensions);
    return (this.verdict = { compiles, log: log.replace(new RegExp(`(GL_\\w+)${DISABLED}`, 'g'), '$1') });
  }
}

/**
 * @typedef {object} Shader
 * @property {GLenum} type
 * @property {string} source The app's text.
 * @property {Compilation} [compilation] Its last one.
 * @property {string} [loaded] The text that the real object was last compiled from.
 */

/**
 * @param {State} state
 * @param {WeakMap<WebGLShader, Shader>} shaders
 * @returns {Calls}
 */
export function shaderCalls(state, shaders) {
  const { gl } = state;
  /**
   * The real call raises the errors for a deleted or foreign shader, and does not wait for the GPU process.
   * @param {WebGLShader} handle
   */
  const find = (handle) => (gl.getShaderSource(handle) === null ? undefined : shaders.get(handle));
  return {
    createShader(type) {
      const handle = gl.createShader(type);
      if (handle) shaders.set(handle, { type: Number(type), source: '' });
      return handle;
    },
    shaderSource(handle, source) {
      const shader = find(handle);
      if (shader) shader.source = String(source);
    },
    compileShader(handle) {
      const shader = find(handle);
      if (shader) shader.compilation = new Compilation(shader.type, shader.source, [...state.extensions.keys()]);
    },
    getShaderSource: (handle) => find(handle)?.source ?? null,
    getShaderInfoLog(handle) {
      const shader = find(handle);
      return shader ? (shader.compilation?.judge().log ?? '') : null;
    },
    getShaderParameter(handle, name) {
      if (name !== gl.COMPILE_STATUS) return gl.getShaderParameter(handle, name);
      const shader = find(handle);
      return shader ? (shader.compilation?.judge().compiles ?? false) : null;
    },
  };
}
