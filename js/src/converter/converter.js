import { BadRequest, Core, Trap } from './core.js';

/** @import { Diagnostic as NodeDiagnostic, Entry } from '../node/index.js' */

/**
 * @typedef {object} Options
 * @property {1 | 2 | 3 | 4} [views] 2 by default; 1 is plain ES 3.00.
 * @property {string | string[]} [perView] Uniforms that differ per eye.
 * @property {string | string[]} [shared] Uniforms that do not.
 * @property {string | string[]} [layered] Samplers whose texture is a multiview target.
 * @property {boolean} [singleView] It draws one view only, as a shadow or picking pass does.
 * @property {'pair' | 'array'} [uniformStyle]
 * @property {'GL_OVR_multiview2' | 'GL_OVR_multiview'} [extension]
 * @property {string[] | Record<string, string | number | boolean>} [defines] Macros that the host puts in front later.
 * @property {string} [prelude] Text that the host puts in front of both stages. The output holds it.
 * @property {string} [vertexPrelude] The same for the vertex stage, after `prelude`.
 * @property {string} [fragmentPrelude] The same for the fragment stage.
 * @property {boolean} [strict] A warning is an error.
 * @property {string} [name] For messages.
 */

/** @typedef {Omit<NodeDiagnostic, 'frame'>} Diagnostic `file` is the shader's name. */

/**
 * A shader as the runtime takes it.
 * @typedef {object} Converted
 * @property {string} name
 * @property {string | null} source Null when it was refused. `diagnostics` then holds an error.
 * @property {Entry | null} manifest Its entry. Null too for a text with no `main`.
 * @property {Diagnostic[]} diagnostics
 */

/** @typedef {{ name: string, text: string, stage?: 'vertex' | 'fragment' }} Text */

/** Converts WebGL1 shaders at once. A shader that cannot be converted is refused, and nothing is thrown. */
export class Converter {
  #core;

  /** @param {WebAssembly.Module} module */
  constructor(module) {
    this.#core = new Core(module);
  }

  /**
   * Converts both stages together, so that a uniform which is split in one is split in the other.
   * @param {string} vertexText
   * @param {string} fragmentText
   * @param {Options} [options] The shaders are called `NAME.vert` and `NAME.frag`.
   * @returns {{ vertex: Converted, fragment: Converted }}
   */
  convertProgram(vertexText, fragmentText, { name = 'shader', ...options } = {}) {
    /** @type {Text[]} */
    const shaders = [
      { name: `${name}.vert`, text: vertexText, stage: 'vertex' },
      { name: `${name}.frag`, text: fragmentText, stage: 'fragment' },
    ];
    const [vertex, fragment] = this.#convertTogether(shaders, options);
    return { vertex, fragment };
  }

  /**
   * Converts one shader.
   * @param {string} text
   * @param {Options & { stage?: 'vertex' | 'fragment' }} [options] With no `stage`, the name and then the text decide.
   * @returns {Converted}
   */
  convert(text, { name = 'shader', stage, ...options } = {}) {
    return this.#convertTogether([{ name, text, stage }], options)[0];
  }

  /**
   * Not part of the API: a request of `auto.js`, which `src/one_view` answers. Throws if it is refused.
   * @param {object} request
   * @returns {any}
   */
  askForOneView(request) {
    return this.#core.askOrThrow(request);
  }

  /**
   * @param {Text[]} shaders
   * @param {Options} options
   * @returns {Converted[]}
   */
  #convertTogether(shaders, options) {
    for (const { name, text } of shaders) {
      if (typeof text !== 'string') throw new TypeError(`the text of ${name} must be a string`);
    }
    try {
      return this.#core.ask({ convert: { shaders, options: withLists(options) } });
    } catch (error) {
      if (error instanceof Trap) return this.#afterTrap(shaders, options, error);
      if (!(error instanceof BadRequest)) throw error;
      return shaders.map((shader) => refused(shader, 'config', `an option is wrong: ${error.message}`, null));
    }
  }

  /**
   * Refuses the shader that is to blame. If each converts alone, their splits need not agree, so all are refused.
   * @param {Text[]} shaders
   * @param {Options} options
   * @param {Trap} trap
   */
  #afterTrap(shaders, options, trap) {
    const alone = shaders.length > 1 ? shaders.flatMap((shader) => this.#convertTogether([shader], options)) : [];
    if (alone.some(({ source }) => source === null)) return alone;
    const help = 'this is a bug in glsl-multiview; please report it with the shader';
    return shaders.map((shader) =>
      refused(shader, 'internal', `the converter failed on this shader: ${trap.message}`, help),
    );
  }
}

/**
 * Spells out the short forms that the Node API takes too.
 * @param {Options} options
 */
function withLists({ perView, shared, layered, defines, ...rest }) {
  const list = (/** @type {Options['perView']} */ names) => [names ?? []].flat();
  return {
    ...rest,
    perView: list(perView),
    shared: list(shared),
    layered: list(layered),
    defines: defineList(defines),
  };
}

/** @param {Options['defines']} defines */
function defineList(defines = []) {
  if (Array.isArray(defines) || typeof defines !== 'object') return defines;
  const defined = Object.entries(defines ?? {}).filter(([, value]) => value !== false && value != null);
  return defined.map(([name, value]) => (value === true ? name : `${name}=${value}`));
}

/**
 * @param {Text} shader
 * @param {string} code
 * @param {string} message
 * @param {string | null} help
 * @returns {Converted}
 */
function refused({ name }, code, message, help) {
  /** @type {Diagnostic} */
  const error = { severity: 'error', code, message, help, file: name, line: null, column: null };
  return { name, source: null, manifest: null, diagnostics: [error] };
}
