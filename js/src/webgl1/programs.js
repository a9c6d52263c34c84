import { Names } from '../runtime/names.js';
import { recordOf } from './state.js';
/** @import { DepthTextures } from './depth.js' */
/** @import { Compilation, Shader } from './shaders.js' */
/** @import { Calls, State } from './state.js' */
/** @import { GetConverter } from './facade.js' */

/** A context that has this property converts ES 1.00 texts itself, so it is given the app's. */
const CONVERTS_SHADERS = Symbol.for('glsl-multiview.convertsShaders');
/** WebGL2 allows 1,024. */
const MAX_NAME_LENGTH = 256;
const SAME_NAMES = new Names([]);

/**
 * @typedef {{ handle: WebGLShader, shader: Shader, compilation?: Compilation }} Stage
 * @typedef {object} Program
 * @property {Map<string, number>} attributes What `bindAttribLocation` was told.
 * @property {Names} names Those of the last link.
 * @property {string} log Why its converted texts did not link.
 */

/** Converts a program's shaders when it is linked, and keeps the app's names for what had to be renamed. */
export class Programs {
  /** @type {WeakMap<WebGLProgram, Program>} */
  #programs = new WeakMap();
  /** @type {Map<WebGLProgram, Stage[]>} Links of converted texts whose outcome nobody has waited for yet. */
  #pending = new Map();

  /**
   * @param {State} state
   * @param {WeakMap<WebGLShader, Shader>} shaders
   * @param {DepthTextures} depths
   * @param {GetConverter} getConverter
   */
  constructor(state, shaders, depths, getConverter) {
    this.state = state;
    this.gl = state.gl;
    this.shaders = shaders;
    this.depths = depths;
    this.getConverter = getConverter;
    state.onReset(() => this.#pending.clear());
  }

  /** @returns {Calls} */
  calls() {
    const { gl, state } = this;
    const isTooLong = (/** @type {string} */ name) =>
      String(name).length > MAX_NAME_LENGTH && !state.fail(gl.INVALID_VALUE);
    const namesOf = (/** @type {WebGLProgram} */ handle) => this.#settle(handle)?.names ?? SAME_NAMES;
    return {
      linkProgram: (handle) => this.#link(handle),
      useProgram: (handle) => {
        if (this.#pending.size) this.#settle(handle);
        gl.useProgram(handle);
      },
      deleteProgram: (handle) => {
        this.#pending.delete(handle);
        gl.deleteProgram(handle);
      },
      detachShader: (handle, shader) => {
        this.#settle(handle);
        gl.detachShader(handle, shader);
      },
      bindAttribLocation: (handle, location, name) => {
        if (isTooLong(name)) return;
        this.#settle(handle);
        gl.bindAttribLocation(handle, location, name);
        recordOf(this.#programs, handle, newProgram).attributes.set(String(name), location);
      },
      getProgramParameter: (handle, name) => {
        // Only this question must not wait for the link.
        const parallel = /** @type {any} */ (state.extensions.get('KHR_parallel_shader_compile'));
        if (name !== parallel?.COMPLETION_STATUS_KHR) this.#settle(handle);
        return gl.getProgramParameter(handle, state.known(name));
      },
      getProgramInfoLog: (handle) => {
        const log = this.#settle(handle)?.log;
        const real = gl.getProgramInfoLog(handle);
        return real === null ? null : log || real;
      },
      getAttribLocation: (handle, name) =>
        isTooLong(name) ? -1 : gl.getAttribLocation(handle, convertedPath(namesOf(handle), 'attribute', name)),
      getUniformLocation: (handle, name) => {
        if (isTooLong(name)) return null;
        const location = gl.getUniformLocation(handle, convertedPath(namesOf(handle), 'uniform', name));
        this.depths.noteLocation(handle, String(name), location);
        return location;
      },
      getActiveAttrib: (handle, index) => {
        const names = namesOf(handle);
        const info = gl.getActiveAttrib(handle, index);
        return info && withName(info, names.original('attribute', info.name));
      },
      getActiveUniform: (handle, index) => {
        const names = namesOf(handle);
        const info = gl.getActiveUniform(handle, index);
        return info && withName(info, names.trace(info.name).name);
      },
    };
  }

  /** @param {WebGLProgram} handle */
  #link(handle) {
    const { gl } = this;
    const attached = gl.getAttachedShaders(handle);
    if (!attached) return;
    const stages = attached.flatMap((handle) => {
      const shader = this.shaders.get(handle);
      return shader ? [{ handle, shader, compilation: shader.compilation }] : [];
    });
    stages.sort((a, _b) => (a.shader.type === gl.VERTEX_SHADER ? -1 : 1));
    const program = recordOf(this.#programs, handle, newProgram);
    program.log = '';
    this.#pending.delete(handle);
    this.depths.noteLink(handle, originalTexts(stages));

    const converted = this.#convert(stages);
    if (!converted) return this.#linkTexts(handle, program, stages, originalTexts(stages), SAME_NAMES);
    this.#linkTexts(handle, program, stages, converted.texts, converted.names);
    this.#pending.set(handle, stages);
  }

  /**
   * Null where the app's own texts are to be linked. WebGL2 takes most ES 1.00 shaders as they are.
   * @param {Stage[]} stages
   */
  #convert(stages) {
    const isWhole = stages.length === 2 && stages.every(({ compilation }) => compilation && !compilation.isRefused);
    if (!isWhole || CONVERTS_SHADERS in this.gl) return null;
    const [vertexText, fragmentText] = originalTexts(stages);
    try {
      const { vertex, fragment } = this.getConverter().convertProgram(vertexText, fragmentText, { views: 1 });
      if (vertex.source === null || fragment.source === null) return null;
      return { texts: [vertex.source, fragment.source], names: new Names([vertex.manifest, fragment.manifest]) };
    } catch {
      return null;
    }
  }

  /**
   * @param {WebGLProgram} handle
   * @param {Program} program
   * @param {Stage[]} stages
   * @param {string[]} texts
   * @param {Names} names
   */
  #linkTexts(handle, program, stages, texts, names) {
    const { gl } = this;
    stages.forEach(({ handle, shader }, index) => {
      if (shader.loaded === texts[index]) return;
      gl.shaderSource(handle, (shader.loaded = texts[index]));
      gl.compileShader(handle);
    });
    for (const [name, location] of program.attributes) {
      const converted = names.converted('attribute', name);
      if (converted !== name) gl.bindAttribLocation(handle, location, converted);
    }
    program.names = names;
    gl.linkProgram(handle);
  }

  /**
   * Waits for a link of converted texts, and links the app's own if that failed.
   * @param {WebGLProgram} handle
   */
  #settle(handle) {
    const { gl } = this;
    const program = this.#programs.get(handle);
    const stages = this.#pending.get(handle);
    if (!program || !stages) return program;
    this.#pending.delete(handle);
    if (gl.getProgramParameter(handle, gl.LINK_STATUS)) {
      for (const { compilation } of stages) if (compilation) compilation.verdict ??= { compiles: true, log: '' };
      return program;
    }
    const log = gl.getProgramInfoLog(handle) ?? '';
    this.#linkTexts(handle, program, stages, originalTexts(stages), SAME_NAMES);
    // The second log has the app's names, but is no help if WebGL2 lacks an extension that the texts ask for.
    if (!stages.every((stage) => gl.getShaderParameter(stage.handle, gl.COMPILE_STATUS))) program.log = log;
    return program;
  }
}

/** @returns {Program} */
function newProgram() {
  return { attributes: new Map(), names: SAME_NAMES, log: '' };
}

/**
 * A shader that is not compiled, or that WebGL1 refuses, gets a text that cannot link.
 * @param {Stage[]} stages
 */
function originalTexts(stages) {
  return stages.map(({ compilation }) => (compilation && !compilation.isRefused ? compilation.text : ''));
}

/**
 * @param {Names} names
 * @param {string} kind
 * @param {string} path The app's, such as `lights[1].sample`.
 */
function convertedPath(names, kind, path) {
  if (!names.renamed.length) return path;
  return String(path).replace(/(^|\.)(\w+)/g, (_, dot, name) => {
    const nameKind = dot ? 'field' : kind;
    const converted = names.converted(nameKind, name);
    // A name that only the conversion made must find nothing.
    return dot + (names.original(nameKind, converted) === name ? converted : '0');
  });
}

/**
 * @param {WebGLActiveInfo} info
 * @param {string} name
 */
function withName(info, name) {
  return name === info.name ? info : Object.defineProperty(info, 'name', { value: name, enumerable: true });
}
