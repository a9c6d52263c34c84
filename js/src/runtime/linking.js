import { ConvertedProgram, checkedShaders, diagnosed } from './converted.js';
import { CONVERT } from './hooks.js';
import { Names, rootName } from './names.js';
import { VERSION, normalizeSource } from './shader.js';
/** @import { Converter, Shader } from './index.js' */
/** @import { ProgramRouter } from './programs/router.js' */
/** @import { Uniform } from './programs/uniform.js' */

/** Tells the WebGL1 layer to hand over the app's own texts, so that each link has one conversion. */
const CONVERTS_SHADERS = Symbol.for('glsl-multiview.convertsShaders');

/** A program that the app linked from ES 1.00 texts, which can be converted again with more uniforms split. */
class PageProgram extends ConvertedProgram {
  // The app's shaders stay attached to its object.
  fillsHandle = false;
  takesValuesUnused = false;
  #convert;
  /** @type {string[]} */
  #perView = [];
  #isOutdated = false;

  /**
   * @param {ProgramRouter} router
   * @param {WebGLProgram} handle
   * @param {(perView: string[]) => Shader[]} convert
   */
  constructor(router, handle, convert) {
    super(router, handle, convert([]));
    this.#convert = convert;
  }

  /** @param {Uniform} uniform */
  split({ name }) {
    if (this.#perView.includes(rootName(name))) return this.#isOutdated;
    this.#perView.push(rootName(name));
    this.#isOutdated = true;
    this.dropVariant(1);
    return true;
  }

  /** @param {boolean} multiview */
  linkVariant(multiview) {
    if (multiview && this.#isOutdated) {
      this.shaders = checkedShaders(this.#convert(this.#perView));
      this.names = new Names(this.shaders.map(({ manifest }) => manifest));
      this.#isOutdated = false;
    }
    return super.linkVariant(multiview);
  }
}

/**
 * Makes a converted program of each one that the app links from ES 1.00 texts.
 * @param {ProgramRouter} router
 * @param {Converter} converter
 */
export function hookLinking(router, converter) {
  const { device, programs } = router;
  const { gl, views } = device;
  /** @type {WeakMap<WebGLProgram, Map<string, number>>} */
  const boundAttributes = new WeakMap();
  let count = 0;

  /** @param {WebGLShader} shader */
  function oldText(shader) {
    const text = gl.getShaderSource(shader) ?? '';
    return normalizeSource(text).startsWith(VERSION) ? '' : text;
  }

  /**
   * @param {WebGLProgram} handle
   * @param {string} vertexText
   * @param {string} fragmentText
   */
  function convertAndLink(handle, vertexText, fragmentText) {
    const name = `program${++count}`;
    const program = new PageProgram(router, handle, (perView) => {
      const { vertex, fragment } = converter.convertProgram(vertexText, fragmentText, { name, views, perView });
      // Converting again would repeat the warnings.
      if (perView.length) return [vertex, fragment];
      for (const it of [...vertex.diagnostics, ...fragment.diagnostics]) {
        // What no value from `perEye` would show.
        if (/^per-view-(input|texture)$/.test(it.code)) device.warn({ code: it.code, message: diagnosed(it).message });
      }
      return [vertex, fragment];
    });
    program.boundAttributes = boundAttributes.get(handle) ?? program.boundAttributes;
    program.base();
    router.add(program);
  }

  device.hooks.add(CONVERT, {
    [CONVERTS_SHADERS]: () => () => {},
    bindAttribLocation: (next) => (handle, location, name) => {
      next(handle, location, name);
      boundAttributes.set(handle, new Map(boundAttributes.get(handle)).set(name, location));
    },
    // WebGL2 refuses ES 1.00 text that uses one of WebGL1's extensions.
    getShaderParameter: (next) => (shader, name) => {
      const answer = next(shader, name);
      if (answer !== false || name !== gl.COMPILE_STATUS) return answer;
      const text = oldText(shader);
      return /#\s*extension/.test(text) && converter.convert(text).source !== null;
    },
    linkProgram: (next) => (handle) => {
      // What `createProgram` made is linked again by the next hook.
      if (!programs.get(handle)?.takesValuesUnused) router.forget(handle);
      const texts = ['', ''];
      for (const shader of gl.getAttachedShaders(handle) ?? [])
        texts[Number(gl.getShaderParameter(shader, gl.SHADER_TYPE) === gl.FRAGMENT_SHADER)] = oldText(shader);
      if (!texts.every(Boolean)) return next(handle);
      try {
        convertAndLink(handle, texts[0], texts[1]);
      } catch (error) {
        // The browser may still take the texts as they are. If not, its verdict and log are the app's.
        next(handle);
        if (gl.getProgramParameter(handle, gl.LINK_STATUS)) device.keepTwoPasses(handle, error);
        else device.warn({ code: 'link', message: /** @type {Error} */ (error).message });
      }
    },
  });
}
