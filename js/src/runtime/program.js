import { failure } from './device.js';
import { Names } from './names.js';
import { VERSION, VIEW_ID, declaredViews, explainCompileLog, normalizeSource, singleViewSource } from './shader.js';
import { Uniform, UniformLocation } from './uniform.js';
/** @import { Device } from './device.js' */
/** @import { ProgramOptions, Shader } from './index.js' */

/**
 * Not part of the API: one of the two GL programs behind a `Program`, the multiview one or its single-view twin.
 * @typedef {object} Variant
 * @property {WebGLProgram} linked
 * @property {boolean} multiview
 * @property {number} index 0 for the twin and 1 for the other.
 * @property {number} bit Its bit in a `stale` mask.
 * @property {number} view The view that a twin draws.
 * @property {WebGLUniformLocation | null} viewId Where a twin is told that.
 */

export const BOTH_VARIANTS = 3;

/** A converted program, as the app sees it: one object, with the author's names. */
export class Program {
  #registry;
  #shaders;
  #generation;
  /** @type {Map<string, number>} Binding points by block name. */
  blockBindings = new Map();
  /** @type {Uniform[]} */
  uniforms = [];
  /** @type {Map<string, Uniform>} By the name that `getActiveUniform` gives. */
  #uniformsByName = new Map();
  /** @type {(Variant | null)[]} */
  variants = [null, null];
  /** A bit for each variant that lacks some uniform's value. */
  stale = 0;
  #deleted = false;

  /**
   * @param {Device} device
   * @param {WeakMap<object, Program>} registry Learns each GL program that this one links.
   * @param {Shader} vertex
   * @param {Shader} fragment
   * @param {ProgramOptions} options
   */
  constructor(device, registry, vertex, fragment, options) {
    this.device = device;
    this.#registry = registry;
    this.#shaders = [checkedShader(vertex, 'vertex'), checkedShader(fragment, 'fragment')];
    this.name = this.#shaders.map(({ name }) => name).join(' + ');
    this.names = new Names([vertex.manifest, fragment.manifest]);
    const views = declaredViews(this.#shaders[0].source);
    if (views > 1 && views !== device.views) {
      throw failure(
        `${this.#shaders[0].name} draws ${views} views, not ${device.views}. Pass { views: ${views} } to createMultiview.`,
      );
    }
    this.multiview = views !== 1;
    /** Locations by converted name. The first link completes it, and later links obey it. */
    this.attributes = new Map(
      Object.entries(options.attributes ?? {}).map(([name, at]) => [this.names.converted('attribute', name), at]),
    );
    this.#generation = device.generation;
  }

  /**
   * Links the variant if need be. Null while the context is lost.
   * @param {boolean} multiview
   */
  variant(multiview) {
    this.#forgetDeadVariants();
    return (this.variants[multiview ? 1 : 0] ??= this.#link(multiview));
  }

  /** A variant to ask questions of: one that exists, or else the one that frames will need. */
  anyVariant() {
    this.#forgetDeadVariants();
    const { device, variants } = this;
    return (
      variants[0] ?? variants[1] ?? this.variant(this.multiview && device.ready() && device.drawsTogether(device.views))
    );
  }

  #forgetDeadVariants() {
    if (this.#generation === this.device.generation) return;
    this.#generation = this.device.generation;
    this.variants.fill(null);
    this.stale = BOTH_VARIANTS;
    for (const uniform of this.uniforms) {
      uniform.stale = BOTH_VARIANTS;
      uniform.locations.forEach((location) => location.found.fill(null));
    }
  }

  /** @param {boolean} multiview */
  #link(multiview) {
    if (this.#deleted || !this.device.ready()) return null;
    const { gl } = this.device;
    const shaders = this.#shaders.map(({ name, source }) => ({
      name,
      source,
      compiled: multiview ? source : singleViewSource(source),
    }));
    const linked = linkProgram(gl, shaders, this.attributes);
    if (!linked) return null;
    this.#registry.set(linked, this);
    for (let i = 0; i < gl.getProgramParameter(linked, gl.ACTIVE_ATTRIBUTES); i++) {
      const name = gl.getActiveAttrib(linked, i)?.name;
      if (name && !name.startsWith('gl_')) this.attributes.set(name, gl.getAttribLocation(linked, name));
    }
    if (!this.uniforms.length) this.#reflectUniforms(linked);
    this.bindBlocks(linked);
    const index = Number(multiview);
    return { linked, multiview, index, bit: 1 << index, view: 0, viewId: gl.getUniformLocation(linked, VIEW_ID) };
  }

  /** @param {WebGLProgram} linked */
  #reflectUniforms(linked) {
    const { gl } = this.device;
    for (let i = 0; i < gl.getProgramParameter(linked, gl.ACTIVE_UNIFORMS); i++) {
      const active = gl.getActiveUniform(linked, i);
      // A member of a uniform block has no location, and takes its value from a buffer.
      if (!active || active.name === VIEW_ID || !gl.getUniformLocation(linked, active.name)) continue;
      const { name, copies } = this.names.trace(active.name);
      const uniform =
        this.#uniformsByName.get(name) ??
        new Uniform(this, { name, type: active.type, size: name.endsWith(']') ? active.size : 1 });
      for (const copy of copies) uniform.addCopy(copy);
      this.#uniformsByName.set(name, uniform);
    }
    this.uniforms = [...this.#uniformsByName.values()];
  }

  /** @param {WebGLProgram} linked */
  bindBlocks(linked) {
    const { gl } = this.device;
    for (const [name, binding] of this.blockBindings)
      gl.uniformBlockBinding(linked, gl.getUniformBlockIndex(linked, name), binding);
  }

  /** @param {string} name The author's, as `getUniformLocation` takes it. */
  location(name) {
    this.anyVariant();
    const [, path = name, digits = 0] = /^(.*)\[(\d+)]$/.exec(name) ?? [];
    const element = Number(digits);
    const uniform = this.#uniformsByName.get(name) ?? this.#uniformsByName.get(`${path}[0]`);
    if (!uniform || element >= uniform.info.size) return null;
    return (uniform.locations[element] ??= new UniformLocation(uniform, element));
  }

  delete() {
    this.#forgetDeadVariants();
    for (const variant of this.variants) if (variant) this.device.gl.deleteProgram(variant.linked);
    this.variants.fill(null);
    this.#deleted = true;
  }
}

/**
 * @param {Shader} shader
 * @param {string} stage
 */
function checkedShader(shader, stage) {
  const text = shader?.source ?? shader?.default;
  if (typeof text !== 'string') throw failure(`give the ${stage} shader as { name, source, manifest }.`);
  const { name = `${stage} shader`, manifest: entry } = shader;
  const source = normalizeSource(text);
  if (!source.startsWith(VERSION)) throw failure(`${name} is not GLSL ES 3.00. Load the converted shader.`);
  if (entry !== null && !entry?.stage) {
    throw failure(`${name} needs its entry from multiview.json, or { manifest: null } if it was not converted.`);
  }
  if (entry && entry.stage !== stage) throw failure(`${name} is not a ${stage} shader.`);
  return { name, source };
}

/**
 * Compiles and links, or throws. Null if the context was lost on the way.
 * @param {WebGL2RenderingContext} gl
 * @param {{ name: string, source: string, compiled: string }[]} shaders Vertex, then fragment. Errors quote `source`.
 * @param {Map<string, number>} attributes
 */
export function linkProgram(gl, shaders, attributes) {
  const program = gl.createProgram();
  const objects = [gl.createShader(gl.VERTEX_SHADER), gl.createShader(gl.FRAGMENT_SHADER)].filter(
    (object) => object !== null,
  );
  if (gl.isContextLost()) return null;
  objects.forEach((object, i) => {
    gl.shaderSource(object, shaders[i].compiled);
    gl.compileShader(object);
    gl.attachShader(program, object);
  });
  for (const [name, location] of attributes) gl.bindAttribLocation(program, location, name);
  gl.linkProgram(program);
  try {
    if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
    if (gl.isContextLost()) return null;
    const logs = shaders.flatMap(({ name, source }, i) => {
      const compiled = gl.getShaderParameter(objects[i], gl.COMPILE_STATUS);
      return compiled ? [] : explainCompileLog(name, source, gl.getShaderInfoLog(objects[i]) ?? '');
    });
    const message =
      logs.join('\n') || `${shaders[0].name} and ${shaders[1].name} did not link\n${gl.getProgramInfoLog(program)}`;
    gl.deleteProgram(program);
    throw failure(message);
  } finally {
    for (const object of objects) gl.deleteShader(object);
  }
}
