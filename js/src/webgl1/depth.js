/** @import { Framebuffers } from './framebuffers.js' */
/** @import { Calls, State } from './state.js' */

const VERTEX = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, 0, 1); }`;
const FRAGMENT = `#version 300 es
uniform highp sampler2D depth;
out highp vec4 grey;
void main() { grey = texelFetch(depth, ivec2(gl_FragCoord), 0).rrra; }`;
/** The unit of a sampler that the app has not set, and that may not even be active. */
const UNSET = -1;

/**
 * @typedef {object} Depth
 * @property {number[]} size
 * @property {WebGLTexture} [copy]
 * @property {number} [copiedAt] The framebuffers' count of changes.
 */

/**
 * WebGL1 reads a depth texture as grey and WebGL2 as red, with no swizzle to change that. Most shaders take only the
 * red. For a draw whose shader may take more, a grey copy is bound in the texture's place.
 */
export class DepthTextures {
  /** @type {WeakMap<WebGLTexture, Depth>} */
  #depths = new WeakMap();
  /** @type {Map<number, WebGLTexture>} The units that hold one. */
  #units = new Map();
  /** @type {WeakMap<WebGLProgram, Map<string, number>>} The unit of each sampler that is read for more than its red. */
  #samplers = new WeakMap();
  /** @type {WeakMap<WebGLUniformLocation, (unit: number, index: number) => void>} */
  #setters = new WeakMap();
  /** @type {{ program: WebGLProgram, framebuffer: WebGLFramebuffer, array: WebGLVertexArrayObject } | null} */
  #copier = null;
  #any = false;

  /**
   * @param {State} state
   * @param {Framebuffers} framebuffers
   */
  constructor(state, framebuffers) {
    this.gl = state.gl;
    this.framebuffers = framebuffers;
    state.onReset(() => {
      this.#units.clear();
      this.#copier = null;
    });
  }

  /** @returns {Calls} */
  calls() {
    const { gl } = this;
    return {
      bindTexture: (target, texture) => {
        gl.bindTexture(target, texture);
        if (this.#any && target === gl.TEXTURE_2D) this.#noteBinding(texture);
      },
      deleteTexture: (texture) => {
        gl.deleteTexture(texture);
        this.#forget(texture);
      },
      uniform1i: (location, value) => {
        gl.uniform1i(location, value);
        this.#setters.get(location)?.(value, 0);
      },
      uniform1iv: (location, values) => {
        gl.uniform1iv(location, values);
        const set = this.#setters.get(location);
        if (set) [...values].forEach(set);
      },
      drawArrays: (a, b, c) => {
        const isSwapped = this.beforeDraw();
        gl.drawArrays(a, b, c);
        if (isSwapped) this.afterDraw();
      },
    };
  }

  /** @type {WebGL2RenderingContext['drawArraysInstanced']} */
  drawInstanced = (mode, first, count, instances) => {
    const isSwapped = this.beforeDraw();
    this.gl.drawArraysInstanced(mode, first, count, instances);
    if (isSwapped) this.afterDraw();
  };

  /**
   * @param {WebGLTexture} texture The bound one, which has just been given storage.
   * @param {number[]} [size] If that is for depth.
   */
  noteStorage(texture, size) {
    const units = [...this.#units].filter(([, bound]) => bound === texture);
    this.#forget(texture);
    if (!size) return;
    this.#any = true;
    this.#depths.set(texture, { size });
    for (const [unit] of units) this.#units.set(unit, texture);
    this.#noteBinding(texture);
  }

  /**
   * @param {WebGLProgram} program
   * @param {string[]} texts The app's.
   */
  noteLink(program, texts) {
    this.#samplers.set(program, new Map(texts.flatMap(samplersReadWhole).map((name) => [name, UNSET])));
  }

  /**
   * @param {WebGLProgram} program
   * @param {string} path
   * @param {WebGLUniformLocation | null} location
   */
  noteLocation(program, path, location) {
    const [samplers, [, name, first]] = [this.#samplers.get(program), /(\w*)(?:\[(\d+)])?$/.exec(path) ?? []];
    if (!location || !samplers?.has(name ?? '')) return;
    const key = (/** @type {number} */ index) => (path.includes('.') || index ? `${path} ${index}` : `${name}`);
    this.#setters.set(location, (unit, index) => samplers.set(key(Number(first ?? 0) + index), Number(unit)));
  }

  /** Binds the copies that the draw needs. If it says that there were any, call `afterDraw`. */
  beforeDraw() {
    return this.#units.size > 0 && this.#bindEach(true);
  }

  afterDraw() {
    this.#bindEach(false);
  }

  /** @param {boolean} wantsCopy */
  #bindEach(wantsCopy) {
    const { gl } = this;
    let active = 0;
    const program = gl.getParameter(gl.CURRENT_PROGRAM);
    const samplers = this.#samplers.get(program);
    for (const [name, given] of samplers ?? []) {
      let unit = given;
      if (unit === UNSET) {
        // A name that ES 3.00 keeps for itself has gained an underscore.
        unit = (gl.getUniformLocation(program, name) ?? gl.getUniformLocation(program, `${name}_`)) ? 0 : NaN;
        samplers?.set(name, unit);
      }
      const texture = this.#units.get(unit);
      if (!texture) continue;
      active ||= gl.getParameter(gl.ACTIVE_TEXTURE);
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      if (wantsCopy) gl.bindTexture(gl.TEXTURE_2D, this.#copyOf(texture, unit));
    }
    if (active) gl.activeTexture(active);
    return active > 0;
  }

  /** @param {WebGLTexture | null} texture */
  #noteBinding(texture) {
    const unit = this.gl.getParameter(this.gl.ACTIVE_TEXTURE) - this.gl.TEXTURE0;
    if (texture && this.#depths.has(texture)) this.#units.set(unit, texture);
    else this.#units.delete(unit);
  }

  /** @param {WebGLTexture} texture */
  #forget(texture) {
    const depth = this.#depths.get(texture);
    if (!depth) return;
    this.gl.deleteTexture(depth.copy ?? null);
    this.#depths.delete(texture);
    for (const [unit, bound] of this.#units) if (bound === texture) this.#units.delete(unit);
  }

  /**
   * @param {WebGLTexture} texture It is bound to the active unit.
   * @param {number} unit
   */
  #copyOf(texture, unit) {
    const { gl } = this;
    const depth = /** @type {Depth} */ (this.#depths.get(texture));
    if (depth.copy && depth.copiedAt === this.framebuffers.changes) return depth.copy;
    if (!gl.getExtension('EXT_color_buffer_float')) return texture;
    const wraps = [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T];
    if (!depth.copy) {
      const modes = wraps.map((name) => gl.getTexParameter(gl.TEXTURE_2D, name));
      gl.bindTexture(gl.TEXTURE_2D, (depth.copy = gl.createTexture()));
      gl.texStorage2D(gl.TEXTURE_2D, 1, gl.RGBA32F, depth.size[0], depth.size[1]);
      wraps.forEach((name, index) => gl.texParameteri(gl.TEXTURE_2D, name, modes[index]));
      for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
        gl.texParameteri(gl.TEXTURE_2D, name, gl.NEAREST);
      gl.bindTexture(gl.TEXTURE_2D, texture);
    }
    depth.copiedAt = this.framebuffers.changes;
    this.#draw(depth.copy, depth.size, unit);
    return depth.copy;
  }

  /**
   * Leaves the app's state as it was.
   * @param {WebGLTexture} copy
   * @param {number[]} size
   * @param {number} unit
   */
  #draw(copy, [width, height], unit) {
    const { gl } = this;
    const { program, framebuffer, array } = (this.#copier ??= newCopier(gl));
    const bindings = [gl.CURRENT_PROGRAM, gl.FRAMEBUFFER_BINDING, gl.VERTEX_ARRAY_BINDING];
    const saved = [...bindings, gl.VIEWPORT, gl.COLOR_WRITEMASK].map((name) => gl.getParameter(name));
    const enabled = [gl.BLEND, gl.CULL_FACE, gl.SCISSOR_TEST].filter((name) => gl.isEnabled(name));
    /** @type {(...state: any[]) => void} */
    const set = (program, framebuffer, array, [x, y, width, height], [red, green, blue, alpha]) => {
      gl.useProgram(program);
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      gl.bindVertexArray(array);
      gl.viewport(x, y, width, height);
      gl.colorMask(red, green, blue, alpha);
    };
    for (const name of enabled) gl.disable(name);
    set(program, framebuffer, array, [0, 0, width, height], [true, true, true, true]);
    gl.uniform1i(gl.getUniformLocation(program, 'depth'), unit);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, copy, 0);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    set(...saved);
    for (const name of enabled) gl.enable(name);
  }
}

/** @param {WebGL2RenderingContext} gl */
function newCopier(gl) {
  const program = gl.createProgram();
  [VERTEX, FRAGMENT].forEach((text, index) => {
    const shader = /** @type {WebGLShader} */ (gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER));
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  gl.linkProgram(program);
  return { program, framebuffer: gl.createFramebuffer(), array: gl.createVertexArray() };
}

/**
 * The 2D samplers of a shader, but for those of which each lookup is followed by `.r`. A lookup in a parameter or in a
 * macro may be in any sampler that is passed on.
 * @param {string} text
 */
function samplersReadWhole(text) {
  const code = text.replace(/\/\/.*|\/\*[^]*?\*\//g, '');
  const declarations = [...code.matchAll(/\bsampler2D\s+([^;(){}]+);/g)];
  const names = declarations.flatMap(([, list]) => list.replace(/\[.*?]/g, '').match(/\w+/g) ?? []);
  const parameters = [...code.matchAll(/\bsampler2D\s+(\w+)[^;(){}]*\)/g)].map(([, name]) => name);
  const whole = new Set();
  for (const lookup of code.matchAll(/\btexture2D\w*\s*(?:\(\s*([\w.]*))?/g)) {
    let end = lookup.index + lookup[0].length;
    for (let depth = 1; depth > 0 && end < code.length; end++)
      depth += Number(code[end] === '(') - Number(code[end] === ')');
    if (lookup[1] === undefined || !/^\s*\.[rxs]+\b/.test(code.slice(end, end + 16)))
      whole.add(lookup[1]?.split('.').pop());
  }
  const isAnyWhole = [...whole].some((name) => !names.includes(name) || parameters.includes(name));
  return names.filter((name) => isAnyWhole || whole.has(name));
}
