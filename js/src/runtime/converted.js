import { failure } from './device.js';
import { startLink } from './link.js';
import { Names } from './names.js';
import { VERSION, VIEW_ID, declaredViews, normalizeSource, singleViewSource } from './shader.js';
import { Program } from './programs/program.js';
import { SLOT } from './programs/uniform.js';
/** @import { Shader } from './index.js' */
/** @import { ProgramRouter } from './programs/router.js' */
/** @import { Variant } from './programs/program.js' */

/** A program of converted shaders. Each variant is linked when it is first needed, and again after a context loss. */
export class ConvertedProgram extends Program {
  /** @type {Variant | null} */
  #base = null;
  /** @type {(WebGLActiveInfo & { index: number })[]} Its active uniforms by the author's names, with their indices in the base. */
  listed = [];
  /** @type {Map<string, number>} The locations that the app chose, by the author's names. */
  boundAttributes = new Map();
  /** @type {WebGLUniformLocation | null} Where the single-view variant is told which view it draws. */
  #viewId = null;
  #view = 0;
  /** Whether the first variant may be linked into the app's object. */
  fillsHandle = true;
  takesValuesUnused = true;

  /**
   * @param {ProgramRouter} router
   * @param {WebGLProgram} handle
   * @param {Shader[]} shaders Vertex, then fragment.
   */
  constructor(router, handle, shaders) {
    super(router, handle);
    const { views } = router.device;
    this.shaders = checkedShaders(shaders);
    this.name = this.shaders.map(({ name }) => name).join(' + ');
    this.names = new Names(this.shaders.map(({ manifest }) => manifest));
    const declared = declaredViews(this.shaders[0].source);
    if (declared > 1 && declared !== views) {
      throw failure(
        `${this.shaders[0].name} draws ${declared} views, not ${views}. Pass { views: ${declared} } to createMultiview.`,
      );
    }
    this.multiview = declared !== 1;
  }

  /** One that exists, or else the one that frames will need. */
  base() {
    const { device } = this.router;
    if (this.generation !== device.generation) {
      this.generation = device.generation;
      this.variants.fill(null);
    }
    if (this.#base && this.variants.includes(this.#base)) return this.#base;
    this.#base =
      this.variants[0] ?? this.variant(this.multiview && device.ready() && device.drawsTogether(device.views));
    if (this.#base) this.#listUniforms(this.#base.linked);
    return this.#base;
  }

  /** @param {WebGLProgram} linked */
  #listUniforms(linked) {
    this.listed = [];
    this.activeUniforms(linked).forEach(({ name: active, type, size }, index) => {
      const { name } = this.names.trace(active);
      if (name !== VIEW_ID && !this.listed.some((info) => info.name === name))
        this.listed.push({ name, type, size: name.endsWith(']') ? size : 1, index });
    });
  }

  /**
   * Links the variant if need be. Null while the context is lost.
   * @param {boolean} multiview
   * @returns {Variant | null}
   */
  variant(multiview) {
    const { device } = this.router;
    if (this.generation !== device.generation) this.base();
    const variant = this.variants[Number(multiview)];
    if (variant || !device.ready()) return variant;
    try {
      return this.linkVariant(multiview);
    } catch (error) {
      // The copies of the split uniforms may not fit where the original did. A fault of the shader's throws again here.
      if (!multiview) throw error;
      const singleView = this.variant(false);
      device.keepTwoPasses(this.handle, error);
      return singleView;
    }
  }

  /** @param {boolean} multiview */
  linkVariant(multiview) {
    const { gl, generation } = this.router.device;
    const shaders = this.shaders.map(({ name, source, manifest }) => ({
      name,
      source,
      compiled: multiview ? source : singleViewSource(source, manifest?.perView),
    }));
    for (const [name, at] of this.boundAttributes) this.attributes.set(this.names.converted('attribute', name), at);
    const fills = this.fillsHandle && this.handleGeneration === generation && !this.variants.some(Boolean);
    const linked = startLink(gl, shaders, fills ? this.handle : undefined, this.attributes, this.feedback)();
    const variant = linked && this.addVariant(multiview, linked);
    if (variant && !multiview) {
      this.#viewId = gl.getUniformLocation(variant.linked, VIEW_ID);
      this.#view = 0;
    }
    return variant;
  }

  /** @param {number} view The one that the single-view variant, which is bound, draws next. */
  turnTo(view) {
    if (view !== this.#view) this.router.device.gl.uniform1ui(this.#viewId, (this.#view = view));
  }

  /**
   * What a plugin or the page has converted has `diagnostics` or a `default` export, and its user has no flags.
   * @param {string} flag Of the command line, without its dashes.
   */
  option(flag) {
    const [{ diagnostics, default: text }] = this.shaders;
    return diagnostics || text ? `${flag.replace('-v', 'V')}:` : `--${flag}`;
  }

  /** @param {string} name */
  location(name) {
    const slot = name === VIEW_ID ? null : this.slot(name);
    const base = this.base();
    if (slot && base) slot.location = Object.assign(slot.copiesIn(base)[0].location, { [SLOT]: slot });
    return slot && slot.location;
  }
}

/** @param {NonNullable<Shader['diagnostics']>[number]} diagnostic */
export function diagnosed({ file, line, message }) {
  return failure(`${file}:${line ?? 1}: ${message}`);
}

/** @param {Shader[]} shaders Vertex, then fragment. */
export function checkedShaders(shaders) {
  return ['vertex', 'fragment'].map((stage, i) => {
    const shader = shaders[i];
    const error = shader?.diagnostics?.find(({ severity }) => severity === 'error');
    if (error) throw diagnosed(error);
    const text = shader?.source ?? shader?.default;
    if (typeof text !== 'string') throw failure(`give the ${stage} shader as { name, source, manifest }.`);
    const { name = `${stage} shader`, manifest } = shader;
    const source = normalizeSource(text);
    if (!source.startsWith(VERSION)) throw failure(`${name} is not GLSL ES 3.00. Load the converted shader.`);
    if (manifest !== null && !manifest?.stage) {
      throw failure(`${name} needs its entry from multiview.json, or { manifest: null } if it was not converted.`);
    }
    if (manifest && manifest.stage !== stage) throw failure(`${name} is not a ${stage} shader.`);
    return { ...shader, name, source };
  });
}
