// The glsl-multiview runtime: draws converted shaders for both eyes in one pass. MIT licence.
// Generated from src/runtime/ by scripts/bundle-runtime.js. The API is at the end of the file.
/// <reference types="webxr" preserve="true" />

// ---- hooks.js

// The stages that a call of the app's goes through, in this order, before it reaches the browser.

/** Drops a call, holds it back, or sends it to another framebuffer or texture unit. */
const REDIRECT = 0;
/** Notes the state that a call sets. */
const FOLLOW = 1;
/** Converts ES 1.00 shaders as they are linked. */
const CONVERT = 2;
/** Answers for a converted program by its author's names. */
const RENAME = 3;
/** Sends a call to the variant of a program that fits the framebuffer. */
const ROUTE = 4;

/**
 * Not part of the API: takes the next function in the chain, and gives the one that goes in front of it.
 * @typedef {(next: (...args: any[]) => any) => (...args: any[]) => unknown} Hook
 */

/** The hooks on one context and its extensions. A chain is composed when it changes, so a call pays for no dispatch. */
class Hooks {
  /** @type {WeakMap<Function, { inner: any, hooks: [number, Hook][] }>} By the function that a chain was composed into. */
  #chains = new WeakMap();
  /** @type {(() => void)[]} */
  #undo = [];
  #context;

  /** @param {WebGL2RenderingContext} context */
  constructor(context) {
    this.#context = context;
  }

  /**
   * @param {number} stage
   * @param {Record<string | symbol, Hook>} hooks
   * @param {any} [owner] An extension, in place of the context.
   */
  add(stage, hooks, owner = this.#context) {
    for (const name of Reflect.ownKeys(hooks)) {
      const own = Object.getOwnPropertyDescriptor(owner, name);
      const chain = this.#chains.get(owner[name]) ?? { inner: owner[name]?.bind(owner), hooks: [] };
      chain.hooks.push([stage, hooks[name]]);
      const value = chain.hooks.sort((a, b) => b[0] - a[0]).reduce((next, [, hook]) => hook(next), chain.inner);
      this.#chains.set(value, chain);
      // Assigning this many properties would turn the context into a hash table and slow every GL call.
      Object.defineProperty(owner, name, { value, writable: true, configurable: true, enumerable: true });
      this.#undo.push(() => (own ? Object.defineProperty(owner, name, own) : delete owner[name]));
    }
  }

  /** @param {(extension: any) => void} listener Gets each extension once, before the app does. */
  onExtension(listener) {
    const seen = new WeakSet();
    this.add(FOLLOW, {
      getExtension: (next) => (name) => {
        const extension = next(name);
        if (extension && !seen.has(extension) && seen.add(extension)) listener(extension);
        return extension;
      },
    });
  }

  /**
   * Listens to the canvas. It captures, to run before the app's listeners, which may call us.
   * @param {string} type
   * @param {(event: Event) => void} listener
   */
  on(type, listener) {
    const { canvas } = this.#context;
    canvas.addEventListener(type, listener, true);
    this.#undo.push(() => canvas.removeEventListener(type, listener, true));
  }

  /** Puts the context back as it was. */
  removeAll() {
    while (this.#undo.length) this.#undo.pop()?.();
  }
}

// ---- device.js

/** A WebGL2 context, what it can do, and whether it is alive. */
class Device {
  /** Counts context losses. An object from an earlier generation is dead. */
  generation = 0;
  #probedGeneration = -1;
  /** @type {OVR_multiview2 | null} */
  extension = null;
  /** @type {Path} */
  bestPath = 'two-pass';
  /** @type {Set<object>} Programs with no multiview variant, and targets that the device refuses. While there is one, no views are drawn together. */
  blockers = new Set();
  #maxSamples = 0;

  /**
   * @param {WebGL2RenderingContext} context
   * @param {MultiviewOptions} [options]
   */
  constructor(context, options = {}) {
    const { views = 2, samples = 4, depth = true, stencil = false, check = true, twoPass = false } = options;
    /** The app's context, which will carry the hooks. */
    this.context = context;
    /** Its functions and constants as they were before the hooks. */
    this.gl = unhookedCopy(context);
    this.hooks = new Hooks(context);
    this.views = views;
    this.wantedSamples = samples;
    this.depth = depth;
    this.stencil = stencil;
    this.check = check;
    this.twoPass = twoPass;
    /** @type {(warning: Warning) => void} */
    this.warn = options.onWarning ?? ((warning) => console.warn(warning.message));
    this.hooks.on('webglcontextlost', () => this.generation++);
  }

  get depthFormat() {
    return this.stencil ? this.gl.DEPTH24_STENCIL8 : this.depth ? this.gl.DEPTH_COMPONENT24 : 0;
  }

  get depthAttachment() {
    return this.stencil ? this.gl.DEPTH_STENCIL_ATTACHMENT : this.gl.DEPTH_ATTACHMENT;
  }

  /** The MSAA samples of a multiview pass. */
  get samples() {
    const samples = Math.min(this.wantedSamples, this.#maxSamples);
    return samples > 1 ? samples : 0;
  }

  /** Whether the context is alive. Asks for the extensions again after a loss, whoever hears of it first. */
  ready() {
    if (this.gl.isContextLost()) return false;
    if (this.#probedGeneration !== this.generation) this.#probe();
    return true;
  }

  #probe() {
    const { gl } = this;
    const oculus = gl.getExtension('OCULUS_multiview');
    // Enabled even when it is not used: only this one promises the `GL_OVR_multiview2` directive.
    const standard = gl.getExtension('OVR_multiview2');
    const extension = oculus ?? standard;
    const usable = extension && this.views > 1 && gl.getParameter(extension.MAX_VIEWS_OVR) >= this.views;
    this.extension = usable ? extension : null;
    this.bestPath = !usable ? 'two-pass' : oculus ? 'OCULUS_multiview' : 'OVR_multiview2';
    this.#maxSamples = usable && oculus ? gl.getParameter(gl.MAX_SAMPLES) : 0;
    this.#probedGeneration = this.generation;
  }

  /**
   * Whether that many views are drawn in one pass.
   * @param {number} count
   */
  drawsTogether(count) {
    return this.extension !== null && !this.twoPass && !this.blockers.size && count === this.views;
  }

  /**
   * Draws a pass for each view from now on, and says why.
   * @param {object} handle A program, whose deletion ends that, or a target.
   * @param {any} error
   */
  keepTwoPasses(handle, error) {
    this.blockers.add(handle);
    this.warn({ code: 'two-pass', message: `${error.message.trim()}\nSo each eye is drawn in a pass of its own.` });
  }

  /**
   * Attaches a texture array to the bound framebuffer.
   * @param {GLenum} attachment
   * @param {WebGLTexture} texture
   * @param {number} layer One layer, or `ALL_VIEWS`.
   * @param {number} samples For `ALL_VIEWS`.
   */
  attach(attachment, texture, layer, samples) {
    const { gl, views } = this;
    const extension = /** @type {OCULUS_multiview} */ (this.extension);
    const target = gl.DRAW_FRAMEBUFFER;
    if (layer !== ALL_VIEWS) gl.framebufferTextureLayer(target, attachment, texture, 0, layer);
    else if (samples)
      extension.framebufferTextureMultisampleMultiviewOVR(target, attachment, texture, 0, samples, 0, views);
    else extension.framebufferTextureMultiviewOVR(target, attachment, texture, 0, 0, views);
  }
}

/** Stands in for a view's index where every view is meant. */
const ALL_VIEWS = -1;

/**
 * An error that says where it came from.
 * @param {string} message
 */
function failure(message) {
  return new Error(`glsl-multiview: ${message}`);
}

/**
 * @param {any} context
 * @returns {WebGL2RenderingContext}
 */
function unhookedCopy(context) {
  /** @type {any} */
  const copy = {};
  for (const key in context) copy[key] = typeof context[key] === 'function' ? context[key].bind(context) : context[key];
  return copy;
}

// ---- link.js

/**
 * Not part of the API: a shader to compile. Errors quote `source`, which has the line numbers of `compiled`.
 * @typedef {{ name: string, source: string, compiled?: string }} ShaderText
 */

/**
 * Compiles and links, and does not wait for the result.
 * @param {WebGL2RenderingContext} gl
 * @param {ShaderText[]} shaders Vertex, then fragment.
 * @param {WebGLProgram} [into] An object to link, in place of a new one.
 * @param {Iterable<[string, number]>} [attributes]
 * @param {[string[], GLenum] | null} [feedback]
 * @returns {() => WebGLProgram | null} Waits, and throws if it did not link. Null if the context was lost on the way.
 */
function startLink(gl, shaders, into, attributes = [], feedback) {
  const program = into ?? gl.createProgram();
  const objects = /** @type {WebGLShader[]} */ ([gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map(gl.createShader, gl));
  if (gl.isContextLost()) return () => null;
  for (const object of gl.getAttachedShaders(program) ?? []) gl.detachShader(program, object);
  shaders.forEach(({ source, compiled = source }, i) => {
    gl.shaderSource(objects[i], compiled);
    gl.compileShader(objects[i]);
    gl.attachShader(program, objects[i]);
    // It lives for as long as it is attached.
    gl.deleteShader(objects[i]);
  });
  for (const [name, location] of attributes) gl.bindAttribLocation(program, location, name);
  if (feedback) gl.transformFeedbackVaryings(program, ...feedback);
  gl.linkProgram(program);
  return () => {
    if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
    if (gl.isContextLost()) return null;
    const logs = shaders.flatMap(({ name, source }, i) => {
      const compiled = gl.getShaderParameter(objects[i], gl.COMPILE_STATUS);
      return compiled ? [] : explainCompileLog(name, source, gl.getShaderInfoLog(objects[i]) ?? '');
    });
    const message =
      logs.join('\n') || `${shaders[0].name} and ${shaders[1].name} did not link\n${gl.getProgramInfoLog(program)}`;
    if (!into) gl.deleteProgram(program);
    throw failure(message);
  };
}

/**
 * Rewrites a compiler's log as `name:line: message`, each with the line of source that it means.
 * @param {string} name
 * @param {string} source
 * @param {string} log
 */
function explainCompileLog(name, source, log) {
  /** @type {Map<number, string>} */
  const numbered = new Map();
  let next = 1;
  for (const line of source.split('\n')) {
    numbered.set(next, line);
    next = Number(/^\s*#\s*line\s+(\d+)/.exec(line)?.[1] ?? next + 1);
  }
  const explained = log.replace(/\0/g, '').replace(/^(?:ERROR|WARNING): \d+:(\d+): (.*)/gm, (_, line, message) => {
    return `${name}:${line}: ${message}\n  ${line} | ${numbered.get(Number(line)) ?? ''}`;
  });
  return `${name} did not compile\n${explained.trimEnd()}`;
}

// ---- names.js

/** Translates between the names in a converted program and the ones that its author wrote. */
class Names {
  /** @param {(ManifestEntry | null)[]} entries One for each stage. The stages need not agree. */
  constructor(entries) {
    // A single-view shader may share a file that splits a uniform. Every copy then gets the one value.
    this.split = entries.flatMap(
      (entry) => entry?.perView?.map(({ name, views }) => ({ name, views, shared: entry.singleView })) ?? [],
    );
    this.renamed = entries.flatMap((entry) => entry?.renamed ?? []);
  }

  /**
   * @param {string} kind
   * @param {string} name In the converted shader.
   */
  original(kind, name) {
    return this.renamed.find((rename) => rename.kind === kind && rename.to === name)?.from ?? name;
  }

  /**
   * @param {string} kind
   * @param {string} name The author's.
   */
  converted(kind, name) {
    return this.renamed.find((rename) => rename.kind === kind && rename.from === name)?.to ?? name;
  }

  /**
   * Finds the author's uniform behind an active one, and the uniforms that hold it for each view.
   * @param {string} active A name from `getActiveUniform`, such as `leftLights[1].colour`.
   * @returns {{ name: string, copies: [string, number][] }}
   */
  trace(active) {
    const fields = (/** @type {string} */ path) =>
      path.replace(/\.(\w+)/g, (_, field) => `.${this.original('field', field)}`);
    for (const { name, views, shared } of this.split) {
      const prefix = views.find((view) => active.startsWith(view) && !/\w/.test(active.charAt(view.length)));
      if (prefix === undefined) continue;
      const path = active.slice(prefix.length);
      return { name: name + fields(path), copies: views.map((copy, view) => [copy + path, shared ? ALL_VIEWS : view]) };
    }
    const root = rootName(active);
    const name = this.original('uniform', root) + fields(active.slice(root.length));
    return { name, copies: [[active, ALL_VIEWS]] };
  }
}

/**
 * The declared name that a path such as `lights[1].colour` starts with.
 * @param {string} path
 */
function rootName(path) {
  return path.split(/[.[]/)[0];
}

// ---- shader.js

const VERSION = '#version 300 es';
/** The uniform that stands for `gl_ViewID_OVR` in a single-view variant. */
const VIEW_ID = 'glslMultiviewViewId';

const NUM_VIEWS = /\blayout\s*\(\s*num_views\s*=\s*(\w+)\s*\)\s*in\s*;/g;
const MULTIVIEW_DIRECTIVE = /^[ \t]*#[ \t]*extension[ \t]+GL_OVR_multiview2?[ \t]*:[ \t]*\w+/gm;

/**
 * Gives a shader LF line ends, and moves `#version` above whatever the app put before it, as
 * `defines + source` was fine in WebGL1. The lines below keep their numbers.
 * @param {string} source
 */
function normalizeSource(source) {
  const text = source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const version = /#\s*version\s+300\s+es\s*?\n/.exec(blankComments(text));
  if (!version) return text;
  // A comment may open on its line and close on a later one, so only the directive moves.
  const rest = text.slice(version.index).replace(/^.*?es[ \t]*(\/\/.*)?\n?/, '');
  return `${VERSION}\n${text.slice(0, version.index)}${rest}`;
}

/**
 * How many views a vertex shader declares: 1 without the layout, and NaN if a macro says.
 * @param {string} source
 */
function declaredViews(source) {
  const [layout] = blankComments(source).matchAll(NUM_VIEWS);
  return layout ? parseInt(layout[1]) : 1;
}

/**
 * The same shader without multiview, with the same line numbers. The view id becomes a uniform and
 * not a constant, so that a shader that reads it for its own ends is still right in two passes.
 * @param {string} source
 * @param {readonly { views: readonly string[] }[]} [perView] The split uniforms, of which it keeps one copy.
 */
function singleViewSource(source, perView = []) {
  if (blankComments(source).search(MULTIVIEW_DIRECTIVE) < 0) return source;
  const text = perView.reduce(keepFirstCopy, blankMatches(source, NUM_VIEWS)).replace(/\bgl_ViewID_OVR\b/g, VIEW_ID);
  const at = endOfExtensions(blankComments(text));
  const [head, tail] = [blankMatches(text.slice(0, at), MULTIVIEW_DIRECTIVE), text.slice(at)];
  const declaration = `uniform highp uint ${VIEW_ID};`;
  const lines = blankComments(head).split('\n');
  const lastLineIsFree = !lines[lines.length - 1].trim();
  return head + (lastLineIsFree ? declaration : `\n${declaration}\n#line ${lines.length + 1}`) + tail;
}

/**
 * Makes a shader read only the first copy of a split uniform, and not the view id to choose it. What is
 * never read takes no room, so this variant fits wherever the original did.
 * @param {string} source
 * @param {{ views: readonly string[] }} uniform
 */
function keepFirstCopy(source, { views }) {
  const [first, second] = views;
  const array = /^(\w+)\[/.exec(first)?.[1];
  /** @type {[string, string][]} */
  const edits = array
    ? [
        // `uniform mat4 m[2];` or `} m[2];`, then `m[gl_ViewID_OVR]` or `: texture(m[1]`
        [`${views.length}(?=]\\s*[;,])(?<=(uniform[^;]*|}\\s*)\\b${array}\\[.)`, '1'],
        [`(?<=\\b${array}\\[)gl_ViewID_OVR|(?<=[?:] ?texture\\w*\\(${array}\\[)\\d`, '0'],
      ]
    : [
        // `rightM` outside its declaration, then the test in `… ? leftM` or `if (…) m = leftM`
        [`\\b${second}\\b(?<!uniform[^;]*)`, first],
        [`gl_ViewID_OVR ?== ?0u(?=( ?\\?|\\) ?\\w+ ?=) ?${first}\\b)`, 'true'],
      ];
  return edits.reduce((text, [pattern, replacement]) => text.replace(RegExp(pattern, 'g'), replacement), source);
}

/**
 * Where a declaration may first stand: after the last `#extension`, and outside any `#if`.
 * @param {string} code Without comments.
 */
function endOfExtensions(code) {
  let [depth, end, waiting] = [0, 0, false];
  for (const line of code.matchAll(/^[ \t]*#[ \t]*(\w+).*/gm)) {
    const directive = line[1];
    if (directive.startsWith('if')) depth++;
    if (directive === 'endif') depth--;
    waiting ||= directive === 'extension';
    if (waiting && depth === 0) [end, waiting] = [line.index + line[0].trimEnd().length, false];
  }
  return end;
}

/** @param {string} text */
function blank(text) {
  return text.replace(/[^\n]/g, ' ');
}

/** @param {string} source */
function blankComments(source) {
  return source.replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, blank);
}

/**
 * Overwrites with spaces each match that is not in a comment.
 * @param {string} source
 * @param {RegExp} pattern
 */
function blankMatches(source, pattern) {
  let text = source;
  for (const match of blankComments(source).matchAll(pattern)) {
    // What comes before the first word may be the end of a comment.
    const start = match.index + match[0].search(/\S/);
    const end = match.index + match[0].length;
    text = text.slice(0, start) + blank(match[0].trimStart()) + text.slice(end);
  }
  return text;
}

// ---- programs/uniform.js

/** The key under which each `WebGLUniformLocation` that the app holds carries its `Slot`. Quicker than a `WeakMap`. */
const SLOT = Symbol();

/**
 * A uniform as its author declared it. It remembers its value, because the app sees one program
 * where GL has two, and a value that was set in one must be there in the other.
 */
class Uniform {
  /** Some stage has a copy for each view. */
  split = false;
  /** Some stage has one copy for all views. */
  shared = false;
  /** @type {Values[]} Each view's values, once they may differ. The last view's are `values` itself. */
  viewValues = [];
  /** A bit for each variant that lacks the value. */
  stale = 0;
  /** @type {Slot[]} By array element, made on demand. */
  #slots = [];

  /**
   * @param {Program} program
   * @param {string} name The author's.
   * @param {GLenum} type
   * @param {number} size
   */
  constructor(program, name, type, size) {
    const { setter, isBool, textureTarget } = program.router.types.get(type);
    this.program = program;
    this.name = name;
    this.size = size;
    this.setter = setter;
    this.isBool = isBool;
    /** 0 unless it is a sampler. */
    this.textureTarget = textureTarget;
    /** Null if its values need more checks than their number. */
    this.usualSetter = textureTarget ? null : setter;
    /** What was set last. Matrices are by columns. */
    this.values = new setter.Values(setter.components * size);
  }

  /** @param {number} element */
  slot(element) {
    return (this.#slots[element] ??= new Slot(this, element));
  }

  /** @param {number} variants A bit for each that lacks the value. */
  markStale(variants) {
    this.stale |= variants;
    this.program.stale |= variants;
  }

  /** Gives each view values of its own, which start as those that all had. */
  separateViews() {
    const { values, viewValues } = this;
    const { views } = this.program.router.device;
    while (viewValues.length < views) viewValues.push(viewValues.length < views - 1 ? values.slice() : values);
  }
}

/** What a location means: a uniform's values from one array element on. */
class Slot {
  /** How many values the running `perEye` call has set here. */
  recorded = 0;
  /** @type {(Route | null)[]} By variant. */
  #routes = [null, null];
  /** @type {Route | null} The one that was used last. */
  route = null;
  /** @type {WebGLUniformLocation | null} The last one that the app was given. */
  location = null;

  /**
   * @param {Uniform} uniform
   * @param {number} element
   */
  constructor(uniform, element) {
    this.uniform = uniform;
    this.element = element;
    this.values = this.#within(uniform.values);
  }

  /** @param {Values} values */
  #within(values) {
    // A small array lies in V8's heap until `subarray` moves it out, and WebGL reads it more quickly there.
    return this.element ? values.subarray(this.element * this.uniform.setter.components) : values;
  }

  /**
   * Where the values go in a variant: each view's to a multiview one, and the last ones to the other.
   * @param {Variant} variant
   */
  copiesIn(variant) {
    const route = this.#routes[variant.index];
    return (this.route = route?.variant === variant ? route : this.#findRoute(variant)).copies;
  }

  /** @param {Variant} variant */
  #findRoute(variant) {
    const { uniform, element } = this;
    const { gl } = uniform.program.router.device;
    /** @type {Route['copies']} */
    const copies = [];
    for (const [name, view] of variant.copies.get(uniform.name) ?? []) {
      const location = gl.getUniformLocation(variant.linked, element ? name.replace(/0]$/, `${element}]`) : name);
      const isOwn = variant.multiview && view !== ALL_VIEWS;
      if (location) copies.push({ location, values: isOwn ? this.#within(uniform.viewValues[view]) : this.values });
    }
    return (this.#routes[variant.index] = { variant, copies });
  }

  /**
   * @param {Variant} variant The bound one.
   * @param {number} count
   */
  send(variant, count) {
    const copies = this.copiesIn(variant);
    const { send } = this.uniform.setter;
    for (let i = 0; i < copies.length; i++) send(copies[i].location, copies[i].values, count);
  }

  /**
   * Gives a view the values that were set last, from `from` up to `to`.
   * @param {number} view
   * @param {number} from
   * @param {number} to
   */
  keepFor(view, from, to) {
    const { values } = this;
    const kept = this.uniform.viewValues[view];
    const start = kept.length - values.length;
    for (let i = from; i < to; i++) kept[start + i] = values[i];
  }
}

/**
 * Not part of the API: a slot's copies in one variant.
 * @typedef {{ variant: Variant, copies: { location: WebGLUniformLocation, values: Values }[] }} Route
 */

// ---- programs/program.js

/**
 * Not part of the API: one of the two GL programs behind a `Program`, the single-view one or the multiview one.
 * @typedef {object} Variant
 * @property {WebGLProgram} linked
 * @property {boolean} multiview
 * @property {number} index 0 for single-view and 1 for multiview. In a `stale` mask its bit is `1 << index`, and the other's `2 >> index`.
 * @property {Map<string, Map<string, number>>} copies For each of the author's uniforms, the names that hold it here and their views.
 */

const BOTH_VARIANTS = 3;

/** A program as the app sees it: one object, with the author's names and one set of values. */
class Program {
  /** @type {(Variant | null)[]} The single-view one, then the multiview one. */
  variants = [null, null];
  /** @type {Uniform[]} Those that have a location. Empty until `base` has run. */
  uniforms = [];
  /** @type {Map<string, Uniform>} By the name that `getActiveUniform` gives. */
  #uniformsByName = new Map();
  /** @type {Map<string, number>} Locations by the name in the shader. The first link completes it, and later links obey it. */
  attributes = new Map();
  /** @type {Map<string, number>} Binding points by block name. */
  blockBindings = new Map();
  /** @type {[string[], GLenum] | null} The arguments of `transformFeedbackVaryings`. */
  feedback = null;
  /** Translates the names that a conversion has changed. */
  names = new Names([]);
  /** A bit for each variant that lacks some uniform's value. */
  stale = 0;
  deleted = false;
  /** Whether its uniforms may be set while another program is in use, which GL refuses. */
  takesValuesUnused = false;

  /**
   * @param {ProgramRouter} router
   * @param {WebGLProgram} handle The object that the app holds.
   */
  constructor(router, handle) {
    this.router = router;
    this.handle = handle;
    /** Of the context that its variants belong to. */
    this.generation = router.device.generation;
    this.handleGeneration = router.device.gl.isContextLost() ? -1 : this.generation;
  }

  /**
   * The variant that answers the app's questions. Null if it did not link or the context is lost.
   * @abstract
   * @returns {Variant | null}
   */
  base() {
    return null;
  }

  /**
   * The variant for a draw.
   * @abstract
   * @param {boolean} _multiview
   * @returns {Variant | null}
   */
  variant(_multiview) {
    return null;
  }

  /**
   * Reads a linked program's attributes and uniforms. The first variant says which uniforms the app has, and any
   * later one gets the values that they have.
   * @param {boolean} multiview
   * @param {WebGLProgram} linked
   */
  addVariant(multiview, linked) {
    const { gl } = this.router.device;
    const isFirst = !this.variants.some(Boolean);
    this.bindBlocks(linked);
    /** @type {Variant} */
    const variant = { linked, multiview, index: Number(multiview), copies: new Map() };
    for (let i = 0; i < gl.getProgramParameter(linked, gl.ACTIVE_ATTRIBUTES); i++) {
      const name = gl.getActiveAttrib(linked, i)?.name;
      if (name && !name.startsWith('gl_')) this.attributes.set(name, gl.getAttribLocation(linked, name));
    }
    for (const active of this.activeUniforms(linked)) {
      // A member of a uniform block has no location, and takes its value from a buffer.
      if (!gl.getUniformLocation(linked, active.name)) continue;
      const { name, copies } = this.names.trace(active.name);
      variant.copies.set(name, new Map([...(variant.copies.get(name) ?? []), ...copies]));
      if (isFirst && !this.#uniformsByName.has(name)) {
        const size = name.endsWith(']') ? active.size : 1;
        this.#uniformsByName.set(name, new Uniform(this, name, active.type, size));
      }
    }
    this.uniforms = [...this.#uniformsByName.values()];
    for (const uniform of this.uniforms) {
      uniform.markStale(1 << variant.index);
      const views = [...(variant.copies.get(uniform.name)?.values() ?? [])];
      uniform.shared = views.includes(ALL_VIEWS);
      uniform.split = views.some((view) => view !== ALL_VIEWS);
      if (uniform.split) uniform.separateViews();
    }
    return (this.variants[variant.index] = variant);
  }

  /** @param {WebGLProgram} linked */
  activeUniforms(linked) {
    const { gl } = this.router.device;
    const length = gl.getProgramParameter(linked, gl.ACTIVE_UNIFORMS);
    return Array.from({ length }, (_, i) => gl.getActiveUniform(linked, i)).filter((active) => active !== null);
  }

  /** @param {WebGLProgram} linked */
  bindBlocks(linked) {
    const { gl } = this.router.device;
    for (const [name, binding] of this.blockBindings) {
      const index = gl.getUniformBlockIndex(linked, name);
      if (index !== gl.INVALID_INDEX) gl.uniformBlockBinding(linked, index, binding);
    }
  }

  /** @param {string} name The author's, as `getUniformLocation` takes it. */
  slot(name) {
    this.base();
    const [, path = name, digits = 0] = /^(.*)\[(\d+)]$/.exec(name) ?? [];
    const uniform = this.#uniformsByName.get(name) ?? this.#uniformsByName.get(`${path}[0]`);
    return uniform && Number(digits) < uniform.size ? uniform.slot(Number(digits)) : null;
  }

  /**
   * Answers `getUniformLocation`.
   * @abstract
   * @param {string} _name
   * @returns {WebGLUniformLocation | null}
   */
  location(_name) {
    return null;
  }

  /**
   * Deletes a variant's GL program, unless that is the app's object.
   * @param {number} index
   */
  dropVariant(index) {
    const { router, handle } = this;
    const linked = this.variants[index]?.linked;
    if (router.variant === this.variants[index]) router.variant = null;
    this.variants[index] = null;
    if (linked && linked !== handle && this.generation === router.device.generation)
      router.device.gl.deleteProgram(linked);
  }
}

// ---- converted.js

/** A program of converted shaders. Each variant is linked when it is first needed, and again after a context loss. */
class ConvertedProgram extends Program {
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
function diagnosed({ file, line, message }) {
  return failure(`${file}:${line ?? 1}: ${message}`);
}

/** @param {Shader[]} shaders Vertex, then fragment. */
function checkedShaders(shaders) {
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

// ---- textures.js

/**
 * Not part of the API: what `perEye` bound to one target of one texture unit.
 * @typedef {{ unit: number, target: GLenum, call: number, textures: (WebGLTexture | null)[] }} EyeBinding
 */

/**
 * Lets a texture that is bound in `perEye` reach its own eye. The unit keeps the last view's. For the length
 * of a draw, each other view's goes to a unit that the program does not use, and its sampler is pointed there.
 */
class EyeTextures {
  /** @type {EyeBinding[]} The first `count` hold. The rest are kept, so that a frame allocates nothing. */
  #bindings = [];
  count = 0;
  /** @type {any[]} A stack of what `visit` changed. */
  #borrowed = [];
  #borrowedCount = 0;
  #eyes;
  #gl;

  /** @param {Eyes} eyes */
  constructor(eyes) {
    const { device, router } = (this.#eyes = eyes);
    this.#gl = device.gl;
    device.hooks.add(REDIRECT, {
      bindTexture: (next) => (target, texture) => {
        if (this.count || router.recording) this.#note(target, texture);
        next(target, texture);
      },
    });
  }

  /**
   * @param {GLenum} target
   * @param {WebGLTexture | null} texture
   */
  #note(target, texture) {
    const gl = this.#gl;
    const { view, lastView, call, router } = this.#eyes;
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE) - gl.TEXTURE0;
    let binding = this.#find(unit, target);
    if (!binding) {
      if (!router.recording) return;
      binding = this.#bindings[this.count++] ??= { unit, target, call, textures: [] };
      binding.unit = unit;
      binding.target = target;
      binding.call = -1;
    }
    // Earlier views that bound nothing keep what the unit holds now. Outside `perEye` it is for all views.
    if (binding.call !== call) for (let i = 0; i < view; i++) binding.textures[i] = this.#bound(target);
    for (let i = Math.max(view, 0); i <= lastView; i++) binding.textures[i] = texture;
    binding.call = call;
  }

  /** @param {GLenum} target */
  #bound(target) {
    return this.#gl.getParameter(this.#eyes.router.types.textureBindings[target]);
  }

  /**
   * @param {number} unit
   * @param {GLenum} target
   */
  #find(unit, target) {
    for (let i = 0; i < this.count; i++) {
      const binding = this.#bindings[i];
      if (binding.unit === unit && binding.target === target) return binding;
    }
  }

  /**
   * The texture that a view should read through a sampler. Undefined if its unit holds that one.
   * @param {Uniform} uniform
   * @param {number} element
   * @param {number} view
   */
  #displaced({ viewValues, values, textureTarget }, element, view) {
    const textures = this.#find((viewValues[view] ?? values)[element], textureTarget)?.textures;
    if (textures && textures[view] !== textures[this.#eyes.lastView]) return textures[view];
  }

  /**
   * Finds the samplers that need a copy for each view and have none.
   * @param {Program} program
   * @param {boolean} spreads In place of that, gives each view its textures until the draw is made. The multiview variant is bound.
   */
  visit({ uniforms }, spreads) {
    for (let i = 0; i < uniforms.length; i++) {
      const uniform = uniforms[i];
      for (let element = 0; uniform.textureTarget && element < uniform.size; element++) {
        for (let view = 0; view < this.#eyes.lastView; view++) {
          const texture = this.#displaced(uniform, element, view);
          if (texture === undefined) continue;
          if (!spreads && uniform.shared) this.#eyes.needsSplit(uniform);
          if (spreads && uniform.split) this.#borrowUnit(uniform, element, view, texture);
        }
      }
    }
  }

  /**
   * @param {Uniform} uniform
   * @param {number} element
   * @param {number} view
   * @param {WebGLTexture | null} texture
   */
  #borrowUnit(uniform, element, view, texture) {
    let spare = 0;
    while (usesUnit(uniform.program, spare)) spare++;
    const loan = (this.#borrowed[this.#borrowedCount++] ??= {});
    loan.uniform = uniform;
    loan.element = element;
    loan.view = view;
    loan.unit = loan.spare = spare;
    loan.texture = texture;
    const gl = this.#gl;
    const active = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0 + uniform.viewValues[view][element]);
    loan.sampler = gl.getParameter(gl.SAMPLER_BINDING);
    gl.activeTexture(active);
    this.#swap(loan);
    this.#eyes.router.afterDraw = this.#giveBack;
  }

  #giveBack = () => {
    while (this.#borrowedCount) this.#swap(this.#borrowed[--this.#borrowedCount]);
    this.#eyes.router.afterDraw = null;
  };

  /**
   * Exchanges what a loan holds with what GL has, so that a second call undoes the first.
   * @param {any} loan
   */
  #swap(loan) {
    const gl = this.#gl;
    const { uniform, element, view, unit, spare, texture, sampler } = loan;
    const active = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0 + spare);
    loan.texture = this.#bound(uniform.textureTarget);
    loan.sampler = gl.getParameter(gl.SAMPLER_BINDING);
    loan.unit = uniform.viewValues[view][element];
    gl.bindTexture(uniform.textureTarget, texture);
    gl.bindSampler(spare, sampler);
    gl.activeTexture(active);
    uniform.viewValues[view][element] = unit;
    uniform.slot(element).send(/** @type {Variant} */ (this.#eyes.router.variant), 1);
  }
}

/**
 * @param {Program} program
 * @param {number} unit
 */
function usesUnit({ uniforms }, unit) {
  for (let i = 0; i < uniforms.length; i++) {
    const { textureTarget, values, viewValues } = uniforms[i];
    if (textureTarget && values.includes(unit)) return true;
    for (let view = 0; textureTarget && view < viewValues.length; view++)
      if (viewValues[view].includes(unit)) return true;
  }
  return false;
}

// ---- eyes.js

/** Runs `perEye`: records what the app sets for each view, and has it sent to that view's uniform. */
class Eyes {
  /** @type {readonly any[] | null} The views of the running `render` call. */
  views = null;
  /** `perEye` visits the views from `firstView` to `lastView`. A single pass draws `lastView`. */
  firstView = 0;
  lastView = 0;
  /** The app has bound a framebuffer of its own in mid-pass. */
  diverted = false;
  /** The view that `perEye` is visiting, or -1. */
  view = -1;
  /** Counts `perEye` calls. */
  call = 0;
  /** How many more draws the running callback may make. */
  #drawsLeft = 0;
  /** @type {Slot[]} Its first `recordedCount` items are those set in this `perEye` call. */
  #recorded = [];
  #recordedCount = 0;
  /** @type {WeakSet<object>} What has been warned of. */
  #warned = new WeakSet();

  /** @param {ProgramRouter} router */
  constructor(router) {
    this.router = router;
    this.device = router.device;
    this.textures = new EyeTextures(this);
    router.beforeSet = (slot, count) => this.#beforeSet(slot, count);
    // Nearly every draw of a multiview pass needs nothing done.
    router.beforeDraw = () =>
      (this.view < 0 && router.multiview && router.variant?.multiview && !this.textures.count) || this.#beforeDraw();
  }

  /**
   * @param {(view: any, index: number, data: any) => void} callback
   * @param {unknown} data
   * @param {number} draws How many the callback makes: 0 or 1.
   */
  perEye(callback, data, draws) {
    const { views, firstView, lastView, router } = this;
    if (!views || this.view >= 0) throw failure('call perEye from the callback of render.');
    router.recording = firstView < lastView;
    if (router.recording && this.diverted) this.#warnOfDiversion();
    this.call = (this.call + 1) & 0xfffffff;
    const recorded = this.#recorded;
    try {
      let firstLeft = 0;
      for (let view = firstView; view <= lastView; view++) {
        this.view = view;
        this.#drawsLeft = draws;
        callback(views[view], view, data);
        if (view === firstView) firstLeft = this.#drawsLeft;
        if (this.#drawsLeft !== firstLeft) throw failure('a drawPerEye callback must draw for every eye or for none.');
        if (view === lastView) break;
        for (let i = 0; i < this.#recordedCount; i++) recorded[i].keepFor(view, 0, recorded[i].recorded);
      }
    } finally {
      this.view = -1;
      router.recording = false;
      this.#sendRecorded();
    }
  }

  /**
   * Notes that a `perEye` callback sets these values. Earlier views did not, as happens when the app
   * skips a value that has not changed, so they keep what the uniform holds now.
   * @param {Slot} slot
   * @param {number} count
   */
  #beforeSet(slot, count) {
    const { uniform, recorded } = slot;
    if (!this.router.recording) {
      if (this.view < 0 && !this.diverted && this.views && this.views.length > 1)
        this.#warnOf(
          uniform,
          'outside-per-eye',
          'was split but is set outside perEye, so every eye gets the same value. Set it inside perEye, or convert',
          'shared',
        );
      return false;
    }
    if (count <= recorded) return true;
    if (!uniform.viewValues.length) uniform.separateViews();
    if (!recorded) this.#recorded[this.#recordedCount++] = slot;
    for (let view = 0; view < this.view; view++) slot.keepFor(view, recorded, count);
    slot.recorded = count;
    return true;
  }

  #sendRecorded() {
    while (this.#recordedCount) {
      const slot = this.#recorded[--this.#recordedCount];
      const count = slot.recorded;
      slot.recorded = 0;
      this.router.send(slot, count);
      if (slot.uniform.shared && differs(slot, count)) this.needsSplit(slot.uniform);
    }
  }

  #beforeDraw() {
    const { router, textures } = this;
    if (this.view >= 0) {
      if (--this.#drawsLeft < 0)
        throw failure('a perEye callback may only set uniforms and textures, and a drawPerEye one may draw once.');
      // The last view's draw stands for all.
      if (this.view < this.lastView) return false;
      this.#sendRecorded();
    }
    const { program, multiview } = router;
    if (!(program instanceof ConvertedProgram)) return true;
    if (multiview && !program.multiview) {
      throw failure(
        `${program.name} is single-view, so it cannot draw in a multiview pass. Convert it with ${program.option('views')} ${this.device.views}.`,
      );
    }
    if (textures.count) textures.visit(program, false);
    // If the multiview variant does not link, `render` draws the frame again.
    if (router.bindForDraw()?.multiview !== multiview) return false;
    if (!multiview) program.turnTo(this.views ? Math.min(this.lastView, this.device.views - 1) : 0);
    else if (textures.count) textures.visit(program, true);
    return true;
  }

  /** @param {Uniform} uniform One that the eyes need different values of, and that some stage has one copy of. */
  needsSplit(uniform) {
    // A program that was converted in the page can be converted again.
    if (/** @type {any} */ (uniform.program).split?.(uniform)) return;
    this.#warnOf(
      uniform,
      'not-split',
      'differs between the eyes but was not split, so multiview draws one eye wrong. Convert',
      'per-view',
    );
  }

  /**
   * @param {Uniform} uniform
   * @param {string} code
   * @param {string} problem
   * @param {string} flag The one that fixes it, given the uniform's name.
   */
  #warnOf(uniform, code, problem, flag) {
    const { name } = uniform;
    const program = /** @type {ConvertedProgram} */ (uniform.program);
    if (!program.multiview || !this.#isFirstWarning(uniform)) return;
    const message = `glsl-multiview: "${name}" in ${program.name} ${problem} with ${program.option(flag)} ${rootName(name)}.`;
    this.device.warn({ code, uniform: name, message });
  }

  #warnOfDiversion() {
    if (!this.#isFirstWarning(this)) return;
    this.device.warn({
      code: 'single-view-framebuffer',
      message:
        'glsl-multiview: perEye ran with a single-view framebuffer, so multiview draws one eye wrong. Use createTarget.',
    });
  }

  /** @param {object} subject */
  #isFirstWarning(subject) {
    return this.device.check && !this.#warned.has(subject) && this.#warned.add(subject);
  }
}

/**
 * Whether the views have different values in a slot.
 * @param {Slot} slot
 * @param {number} count
 */
function differs({ uniform, values }, count) {
  const start = uniform.values.length - values.length;
  for (let view = 0; view < uniform.viewValues.length - 1; view++) {
    for (let i = 0; i < count; i++) {
      const own = uniform.viewValues[view][start + i];
      if (own !== values[i] && !Object.is(own, values[i])) return true;
    }
  }
  return false;
}

// ---- linking.js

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
function hookLinking(router, converter) {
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

// ---- loop.js

/** Calls back once a frame: on the session's clock while there is one, and else on the window's. */
class Loop {
  /** @type {((time: number, frame?: XRFrame) => void) | null} */
  callback = null;
  /** @type {XRSession | null} */
  session = null;
  // Requests are never cancelled, only ignored when they arrive: some polyfills cannot cancel.
  #windowOwesFrame = false;
  /** @type {XRSession | null} */
  #sessionOwingFrame = null;

  #onWindowFrame = (/** @type {number} */ time) => {
    this.#windowOwesFrame = false;
    if (!this.session) this.#run(time, undefined);
  };

  #onSessionFrame = (/** @type {number} */ time, /** @type {XRFrame} */ frame) => {
    if (frame.session === this.#sessionOwingFrame) this.#sessionOwingFrame = null;
    if (frame.session === this.session) this.#run(time, frame);
  };

  /**
   * @param {number} time
   * @param {XRFrame | undefined} frame
   */
  #run(time, frame) {
    // Asked for first, so that a callback that throws does not end the loop.
    this.request();
    this.callback?.(time, frame);
  }

  request() {
    const { session } = this;
    if (!this.callback) return;
    if (session && session !== this.#sessionOwingFrame) {
      this.#sessionOwingFrame = session;
      session.requestAnimationFrame(this.#onSessionFrame);
    } else if (!session && !this.#windowOwesFrame) {
      this.#windowOwesFrame = true;
      requestAnimationFrame(this.#onWindowFrame);
    }
  }
}

// ---- rectangle.js

/** A viewport or a scissor box. Not an object literal: V8 boxes the numbers of a literal that has ever held a fraction. */
class Rectangle {
  x = 0;
  y = 0;
  width = 0;
  height = 0;

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @returns {boolean} Whether it has any pixels.
   */
  set(x, y, width, height) {
    this.x = x | 0;
    this.y = y | 0;
    this.width = width | 0;
    this.height = height | 0;
    return width >= 1 && height >= 1;
  }
}

// ---- state.js

/**
 * Sets aside the app's GL state that would spoil a clear or a copy, and brings it back. Chromium answers
 * `isEnabled` and the queries for bindings on the page's thread. A query for a write mask waits for the GPU
 * process, and one for the viewport allocates, so hooks follow those.
 */
class AppState {
  #device;
  /** The arguments of the app's last `colorMask`. */
  colorMask = [true, true, true, true];
  depthMask = true;
  /** Of front faces, which is the one that a clear obeys. */
  stencilMask = -1;
  /** The app's last `viewport`. */
  viewport = new Rectangle();
  #generation = -1;
  /** @type {GLenum[]} Those that `suspend` turned off are the first `disabledCount`. */
  #disabled = [];
  #disabledCount = 0;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = (this.#device = device);
    const colors = this.colorMask;
    device.hooks.add(FOLLOW, {
      colorMask: (next) => (r, g, b, a) => next((colors[0] = r), (colors[1] = g), (colors[2] = b), (colors[3] = a)),
      depthMask: (next) => (mask) => next((this.depthMask = mask)),
      stencilMask: (next) => (mask) => next((this.stencilMask = mask | 0)),
      stencilMaskSeparate: (next) => (face, mask) => {
        if (face === gl.FRONT || face === gl.FRONT_AND_BACK) this.stencilMask = mask | 0;
        next(face, mask);
      },
      viewport: (next) => (x, y, width, height) => {
        next(x, y, width, height);
        if (width >= 0 && height >= 0) this.viewport.set(x, y, width, height);
      },
    });
  }

  /** Asks GL once in the life of a context, since the app may have set them before there were hooks. */
  read() {
    const { gl, generation } = this.#device;
    if (generation === this.#generation) return;
    this.#generation = generation;
    Object.assign(this.colorMask, gl.getParameter(gl.COLOR_WRITEMASK));
    this.viewport.set(.../** @type {[number, number, number, number]} */ (gl.getParameter(gl.VIEWPORT) ?? []));
    this.depthMask = gl.getParameter(gl.DEPTH_WRITEMASK);
    this.stencilMask = gl.getParameter(gl.STENCIL_WRITEMASK) | 0;
  }

  /**
   * Opens the write masks and turns capabilities off, until `resume`.
   * @param {GLenum[]} capabilities
   */
  suspend(capabilities) {
    const { gl } = this.#device;
    this.read();
    // A `colorMask` that is not needed would undo the app's `colorMaskiOES`.
    if (!this.colorMask.every(Boolean)) gl.colorMask(true, true, true, true);
    if (!this.depthMask) gl.depthMask(true);
    if (~this.stencilMask & 0xff) gl.stencilMaskSeparate(gl.FRONT, -1);
    for (let i = 0; i < capabilities.length; i++) {
      if (gl.isEnabled(capabilities[i])) gl.disable((this.#disabled[this.#disabledCount++] = capabilities[i]));
    }
  }

  resume() {
    const { gl } = this.#device;
    const colors = this.colorMask;
    if (!this.colorMask.every(Boolean)) gl.colorMask(colors[0], colors[1], colors[2], colors[3]);
    if (!this.depthMask) gl.depthMask(false);
    if (~this.stencilMask & 0xff) gl.stencilMaskSeparate(gl.FRONT, this.stencilMask);
    while (this.#disabledCount) gl.enable(this.#disabled[--this.#disabledCount]);
  }
}

// ---- copier.js

const COPY_SHADERS = [
  'void main(){gl_Position=vec4(gl_VertexID%2*4-1,gl_VertexID/2*4-1,0,1);}',
  // `texelFetch` obeys no filter or wrap mode, and `gl_FragCoord` no clip control.
  `precision highp float;uniform highp sampler2DArray image;uniform vec4 area;uniform int layer;out vec4 color;
void main(){vec2 at=(gl_FragCoord.xy-area.xy)/area.zw;
color=texelFetch(image,ivec3(fract(at)*vec2(textureSize(image,0)),layer+int(at.x)),0);}`,
];

/** Clears framebuffers, and copies layers of texture arrays to them. Both leave the app's state as it was, and obey none of it. */
class Copier {
  #device;
  #generation = -1;
  /** @type {WebGLProgram | null} */
  #program = null;
  /** @type {(WebGLUniformLocation | null)[]} */
  #locations = [];
  /** @type {WebGLVertexArrayObject | null} */
  #vertexArray = null;
  /** @type {WebGLSampler | null} Makes a texture complete, whatever its own filters. */
  #sampler = null;
  #spoilsClear;
  #spoilsCopy;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = (this.#device = device);
    this.state = new AppState(device);
    this.#spoilsClear = [gl.SCISSOR_TEST, gl.RASTERIZER_DISCARD, gl.DITHER];
    this.#spoilsCopy = [
      ...this.#spoilsClear,
      gl.BLEND,
      gl.CULL_FACE,
      gl.DEPTH_TEST,
      gl.STENCIL_TEST,
      gl.SAMPLE_COVERAGE,
      gl.SAMPLE_ALPHA_TO_COVERAGE,
    ];
  }

  /** Links its program, which `copy` would otherwise wait for. */
  prepare() {
    const { gl, generation } = this.#device;
    if (generation === this.#generation) return;
    const program = (this.#program = startLink(
      gl,
      COPY_SHADERS.map((body) => ({ name: 'copy shader', source: `${VERSION}\n${body}` })),
    )());
    this.#locations = ['area', 'layer'].map((name) => program && gl.getUniformLocation(program, name));
    this.#vertexArray = gl.createVertexArray();
    const sampler = (this.#sampler = gl.createSampler());
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.samplerParameteri(sampler, filter, gl.NEAREST);
    this.#generation = generation;
  }

  /**
   * Clears all of the bound framebuffer.
   * @param {(gl: WebGL2RenderingContext) => void} clear By default, to the app's clear values.
   */
  clear(clear = clearAll) {
    const wasOff = this.#begin(this.#spoilsClear);
    clear(this.#device.gl);
    this.#end(wasOff);
  }

  /**
   * Copies a layer by drawing it, since a blit cannot write to an antialiased canvas.
   * @param {WebGLTexture} texture
   * @param {number} layer
   * @param {WebGLFramebuffer | null} framebuffer
   * @param {Viewport} area
   * @param {number} [count] Layers in all. The later ones go to the right of `area`, side by side.
   */
  copy(texture, layer, framebuffer, { x, y, width, height }, count = 1) {
    const { gl } = this.#device;
    this.prepare();
    const { viewport } = this.state;
    const boundFramebuffer = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
    const program = gl.getParameter(gl.CURRENT_PROGRAM);
    const vertexArray = gl.getParameter(gl.VERTEX_ARRAY_BINDING);
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0);
    const boundTexture = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const sampler = gl.getParameter(gl.SAMPLER_BINDING);

    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    const wasOff = this.#begin(this.#spoilsCopy);
    gl.viewport(x, y, width * count, height);
    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#vertexArray);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.bindSampler(0, this.#sampler);
    gl.uniform4f(this.#locations[0], x, y, width, height);
    gl.uniform1i(this.#locations[1], layer);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    this.#end(wasOff);

    gl.bindSampler(0, sampler);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, boundTexture);
    gl.activeTexture(unit);
    gl.bindVertexArray(vertexArray);
    gl.useProgram(program);
    gl.viewport(viewport.x, viewport.y, viewport.width, viewport.height);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, boundFramebuffer);
  }

  /**
   * @param {GLenum[]} capabilities
   * @returns {boolean} Whether the app had turned off the canvas's draw buffer.
   */
  #begin(capabilities) {
    const { gl } = this.#device;
    this.state.suspend(capabilities);
    const wasOff = !gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING) && gl.getParameter(gl.DRAW_BUFFER0) === gl.NONE;
    if (wasOff) gl.drawBuffers([gl.BACK]);
    return wasOff;
  }

  /** @param {boolean} wasOff */
  #end(wasOff) {
    const { gl } = this.#device;
    if (wasOff) gl.drawBuffers([gl.NONE]);
    this.state.resume();
  }

  dispose() {
    const { gl, generation } = this.#device;
    if (generation !== this.#generation) return;
    gl.deleteProgram(this.#program);
    gl.deleteVertexArray(this.#vertexArray);
    gl.deleteSampler(this.#sampler);
    this.#generation = -1;
  }
}

/** @param {WebGL2RenderingContext} gl */
function clearAll(gl) {
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
}

// ---- target.js

/** Texture arrays with a layer for each view, and the framebuffers that draw into them. */
class ArrayTarget {
  /** @type {WebGLTexture[]} */
  colorTextures = [];
  /** @type {WebGLTexture | null} */
  #depthTexture = null;
  /** @type {WebGLFramebuffer[]} One for a single layer and one for all, as their attachments cannot be mixed. */
  #framebuffers = [];
  width = 0;
  height = 0;
  layers = 0;
  generation = -1;
  /** Whether something reads the depth after a pass. */
  keepsDepth = false;
  #isChecked = false;
  #drawBuffers;
  #depthAttachments = [0];

  /**
   * @param {Device} device
   * @param {TargetOptions} [options]
   */
  constructor(device, { colorFormats = [device.gl.RGBA8], width = 0, height = 0 } = {}) {
    this.device = device;
    this.colorFormats = [...colorFormats];
    this.#drawBuffers = Array.from({ length: colorFormats.length || 1 }, (_, i) => device.gl.COLOR_ATTACHMENT0 + i);
    this.fixedWidth = width;
    this.fixedHeight = height;
  }

  /**
   * Makes the textures anew if the size has changed or the context was lost.
   * @param {number} width
   * @param {number} height
   * @param {number} layers
   */
  resize(width, height, layers) {
    const { gl, generation } = this.device;
    if (width === this.width && height === this.height && layers === this.layers && generation === this.generation)
      return;
    this.dispose();
    this.width = width;
    this.height = height;
    this.layers = layers;
    this.generation = generation;
    this.colorTextures = this.colorFormats.map(this.#createArray, this);
    this.#framebuffers = [gl.createFramebuffer(), gl.createFramebuffer()];
  }

  /** @param {GLenum} format */
  #createArray(format) {
    const { gl } = this.device;
    const type = gl.TEXTURE_2D_ARRAY;
    const bound = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const texture = gl.createTexture();
    gl.bindTexture(type, texture);
    gl.texStorage3D(type, 1, format, this.width, this.height, this.layers);
    // Not every format can be filtered.
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(type, filter, gl.NEAREST);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(type, wrap, gl.CLAMP_TO_EDGE);
    gl.bindTexture(type, bound);
    return texture;
  }

  /**
   * Binds a `DRAW_FRAMEBUFFER` for one layer or all, and returns it. An XR layer lends its textures for one
   * frame only, so they are attached every time.
   * @param {number} layer Or `ALL_VIEWS`.
   * @param {WebGLTexture} [lentColor] A texture to use in place of its own.
   * @param {WebGLTexture | null} [lentDepth] Likewise.
   */
  bind(layer, lentColor, lentDepth) {
    const { device, colorTextures } = this;
    const { gl } = device;
    const framebuffer = this.#framebuffers[layer === ALL_VIEWS ? 1 : 0];
    // Multisampled rendering to a texture is promised for the first colour attachment only.
    const samples = colorTextures.length > 1 ? 0 : device.samples;
    const depth = device.depthFormat
      ? (lentDepth ?? (this.#depthTexture ??= this.#createArray(device.depthFormat)))
      : null;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    // The app may have turned some off in the last pass.
    gl.drawBuffers(this.#drawBuffers);
    if (lentColor) device.attach(gl.COLOR_ATTACHMENT0, lentColor, layer, samples);
    for (let i = 0; i < colorTextures.length; i++)
      device.attach(gl.COLOR_ATTACHMENT0 + i, colorTextures[i], layer, samples);
    if (depth) device.attach(device.depthAttachment, depth, layer, samples);
    if (layer !== ALL_VIEWS || this.#isChecked) return framebuffer;
    // Asking waits for the GPU process, so it is done once.
    this.#isChecked = true;
    if (gl.checkFramebufferStatus(gl.DRAW_FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost())
      device.keepTwoPasses(this, failure('the target is incomplete.'));
    return framebuffer;
  }

  /** Call it while it is bound, after a pass. It spares a tiled GPU from writing the depth out to memory. */
  discardDepth() {
    const { gl, depthFormat, depthAttachment } = this.device;
    this.#depthAttachments[0] = depthAttachment;
    if (depthFormat && !this.keepsDepth) gl.invalidateFramebuffer(gl.DRAW_FRAMEBUFFER, this.#depthAttachments);
  }

  /** Frees the GPU memory. It is allocated again if the target is drawn into again. */
  dispose() {
    const { gl, generation } = this.device;
    if (generation === this.generation) {
      for (const framebuffer of this.#framebuffers) gl.deleteFramebuffer(framebuffer);
      for (const texture of [...this.colorTextures, this.#depthTexture]) gl.deleteTexture(texture);
    }
    this.colorTextures = [];
    this.#framebuffers = [];
    this.#depthTexture = null;
    this.generation = -1;
  }
}

// ---- passes.js

/** Two passes check uniforms once in this many renders. A prime, to reach each render of a frame in turn. */
const CHECK_INTERVAL = 61;

/** Runs the app's draw callback once for all views or once for each, into the right framebuffer. */
class Passes {
  #copier;
  #ownTarget;
  rendersUntilCheck = 0;
  /** @type {WebGLFramebuffer | null} The running pass's. */
  #framebuffer = null;
  viewport = new Rectangle();
  #multiview = false;
  /** The pass shares its framebuffer with other views, which a clear must not reach. */
  #scissored = false;
  #isCleared = false;

  /** @param {Eyes} eyes */
  constructor(eyes) {
    const { device } = eyes;
    this.eyes = eyes;
    this.device = device;
    this.#copier = new Copier(device);
    /** For views that are copied side by side afterwards. */
    this.#ownTarget = new ArrayTarget(device);
    device.hooks.add(REDIRECT, { bindFramebuffer: (next) => this.#bindFramebuffer.bind(this, next) });
  }

  /**
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {Presentation | null} xr
   * @param {ArrayTarget | Surface | undefined} target
   */
  render(views, draw, xr, target) {
    const { eyes } = this;
    if (eyes.views) throw failure('render was called from its own callback. Draw shadow maps before it.');
    eyes.views = views;
    this.#isCleared = false;
    try {
      if (target instanceof ArrayTarget) return this.#drawArray(views, draw, xr, undefined, target);
      if (target) return this.#drawSideBySide(views, draw, null, target);
      return xr?.array
        ? this.#drawProjectionLayer(views, draw, xr.array)
        : this.#drawSideBySide(views, draw, xr, undefined);
    } finally {
      eyes.views = null;
      eyes.router.multiview = eyes.diverted = false;
      eyes.textures.count = 0;
      this.rendersUntilCheck = (this.rendersUntilCheck || CHECK_INTERVAL) - 1;
      this.#leaveCanvasBound();
      // The layers polyfill composites with whatever unit is active.
      if (xr) this.device.gl.activeTexture(this.device.gl.TEXTURE0);
    }
  }

  /**
   * @param {readonly XRView[]} views
   * @param {Draw<any>} draw
   * @param {ArrayLayer} array
   */
  #drawProjectionLayer(views, draw, array) {
    const together = array.fetch(views) && this.device.drawsTogether(views.length);
    for (let i = 0; i < (together ? 1 : views.length); i++) {
      const { colorTexture, viewport } = array.images[i];
      if (!colorTexture) return false;
      const view = together ? ALL_VIEWS : i;
      this.#placeView(i, views.length, viewport, undefined);
      this.#pass(views, draw, view, array.bind(view, views.length), false);
      array.target.discardDepth();
    }
    return true;
  }

  /**
   * Draws to the canvas, an `XRWebGLLayer` or a framebuffer of the app's.
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {Presentation | null} xr
   * @param {Surface | undefined} surface
   */
  #drawSideBySide(views, draw, xr, surface) {
    const framebuffer = (xr ? /** @type {XRWebGLLayer} */ (xr.layer) : surface)?.framebuffer ?? null;
    // Outside XR two passes use the array too, so that `gl_FragCoord` is the same on every path.
    const direct = views.length === 1 || (xr !== null && !this.device.drawsTogether(views.length));
    if (!direct && !this.#drawArray(views, draw, xr, surface, this.#ownTarget)) return false;
    if (!direct && !xr) return this.#copySideBySide(this.#ownTarget.colorTextures[0], views.length, surface);
    for (let i = 0; i < views.length; i++) {
      if (!this.#placeView(i, views.length, xr && xr.viewport(views[i]), surface)) continue;
      if (direct) this.#pass(views, draw, i, framebuffer, views.length > 1);
      else this.#copier.copy(this.#ownTarget.colorTextures[0], i, framebuffer, this.viewport);
    }
    return true;
  }

  /**
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {Presentation | null} xr
   * @param {Surface | undefined} surface
   * @param {ArrayTarget} target Takes the size of one view of `xr` or `surface`, unless it has its own.
   */
  #drawArray(views, draw, xr, surface, target) {
    const { viewport } = this;
    this.#placeView(0, views.length, xr && xr.viewport(views[0]), surface);
    if (!this.viewport.set(0, 0, target.fixedWidth || viewport.width, target.fixedHeight || viewport.height))
      return false;
    target.resize(viewport.width, viewport.height, views.length);
    const together = this.device.drawsTogether(views.length);
    for (let i = 0; i < (together ? 1 : views.length); i++) {
      const layer = together ? ALL_VIEWS : i;
      this.#pass(views, draw, layer, target.bind(layer), false);
      target.discardDepth();
    }
    return true;
  }

  /**
   * Binds and clears the framebuffer, and calls the app.
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {number} view Or `ALL_VIEWS`.
   * @param {WebGLFramebuffer | null} framebuffer
   * @param {boolean} scissored
   */
  #pass(views, draw, view, framebuffer, scissored) {
    const { eyes, device } = this;
    const { gl } = device;
    this.#framebuffer = framebuffer;
    this.#multiview = view === ALL_VIEWS;
    this.#scissored = scissored;
    // A single pass has no other eye to compare with. So now and then the last one has `perEye`
    // visit them all, which is harmless: its own view comes last, and those are the values it keeps.
    const checks =
      device.check && !this.rendersUntilCheck && views.length === device.views && view === views.length - 1;
    eyes.firstView = this.#multiview || checks ? 0 : view;
    eyes.lastView = this.#multiview ? views.length - 1 : view;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    // Views that share a framebuffer share its clear.
    if (!scissored || !this.#isCleared) this.#copier.clear();
    this.#isCleared = true;
    this.#enterPass();
    draw(views, this.viewport);
    if (eyes.diverted) gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  }

  #enterPass() {
    const { gl, context } = this.device;
    const { x, y, width, height } = this.viewport;
    context.viewport(x, y, width, height);
    if (this.#scissored) {
      gl.enable(gl.SCISSOR_TEST);
      gl.scissor(x, y, width, height);
    } else gl.disable(gl.SCISSOR_TEST);
    this.eyes.router.multiview = this.#multiview;
    this.eyes.diverted = false;
  }

  /**
   * Stands in for `gl.bindFramebuffer`. During a pass, null means the pass's framebuffer.
   * @param {WebGL2RenderingContext['bindFramebuffer']} next
   * @param {GLenum} target
   * @param {WebGLFramebuffer | null} framebuffer
   */
  #bindFramebuffer(next, target, framebuffer) {
    const { eyes } = this;
    const { gl } = this.device;
    const bound = eyes.views ? (framebuffer ?? this.#framebuffer) : framebuffer;
    next(target, bound);
    if (!eyes.views || target === gl.READ_FRAMEBUFFER || eyes.diverted === (bound !== this.#framebuffer)) return;
    if (eyes.diverted) return this.#enterPass();
    if (this.#scissored) gl.disable(gl.SCISSOR_TEST);
    eyes.router.multiview = false;
    eyes.diverted = true;
  }

  /**
   * Copies the layers of a texture array side by side to the canvas.
   * @param {WebGLTexture} texture
   * @param {number} layers
   */
  show(texture, layers) {
    this.#copySideBySide(texture, layers, undefined);
    this.#leaveCanvasBound();
  }

  /**
   * @param {WebGLTexture} texture
   * @param {number} layers
   * @param {Surface | undefined} surface
   */
  #copySideBySide(texture, layers, surface) {
    const hasPixels = this.#placeView(0, layers, null, surface);
    if (hasPixels) this.#copier.copy(texture, 0, surface?.framebuffer ?? null, this.viewport, layers);
    return hasPixels;
  }

  /**
   * Chooses a view's viewport: the one that XR gave, or its share of a surface or of the canvas.
   * @param {number} index
   * @param {number} count
   * @param {Viewport | null | undefined} given
   * @param {Surface | undefined} surface
   */
  #placeView(index, count, given, surface) {
    if (given) return this.viewport.set(given.x, given.y, given.width, given.height);
    const { context } = this.device;
    const width = Math.floor((surface?.width ?? context.drawingBufferWidth) / count);
    return this.viewport.set(index * width, 0, width, surface?.height ?? context.drawingBufferHeight);
  }

  #leaveCanvasBound() {
    const { gl, context } = this.device;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    context.viewport(0, 0, context.drawingBufferWidth, context.drawingBufferHeight);
    gl.disable(gl.SCISSOR_TEST);
  }

  dispose() {
    this.#copier.dispose();
    this.#ownTarget.dispose();
  }
}

// ---- layer.js

/** A texture-array projection layer, and the framebuffers that draw straight into it. */
class ArrayLayer {
  /** @type {XRWebGLSubImage[]} Each view's textures and viewport, for the frame of the last `fetch`. */
  images = [];

  /**
   * Throws where the browser or this kind of session has no such layers. It does not touch the render state.
   * @param {Device} device Its context is XR compatible.
   * @param {XRSession} session
   * @param {XRProjectionLayerInit} init
   */
  constructor(device, session, init) {
    this.binding = new XRWebGLBinding(session, device.context);
    this.layer = this.binding.createProjectionLayer({
      textureType: 'texture-array',
      // Multisampled depth is never resolved, so the compositor must not reproject by it.
      depthFormat: device.samples ? 0 : device.depthFormat,
      ...init,
    });
    /** The layer brings its own colour, and without MSAA its own depth. */
    this.target = new ArrayTarget(device, { colorFormats: [] });
  }

  /**
   * Gets this frame's images. Each view's is asked for, since that is when its `requestViewportScale` takes effect.
   * @param {readonly XRView[]} views
   * @returns {boolean} Whether one pass can draw them: they are the layers of one array, in order, with one viewport.
   */
  fetch(views) {
    const { images } = this;
    let alike = true;
    for (let i = 0; i < views.length; i++) {
      const { viewport, imageIndex } = (images[i] = this.binding.getViewSubImage(this.layer, views[i]));
      const { x, y, width, height } = images[0].viewport;
      alike &&= viewport.x === x && viewport.y === y && viewport.width === width && viewport.height === height;
      alike &&= (imageIndex ?? i) === i;
    }
    return alike;
  }

  /**
   * Binds a `DRAW_FRAMEBUFFER` for the fetched images, and returns it.
   * @param {number} view Or `ALL_VIEWS`.
   * @param {number} count How many views there are.
   */
  bind(view, count) {
    /** @type {any} */
    const image = this.images[Math.max(view, 0)];
    const { x, y, width, height } = image.viewport;
    const { colorTextureWidth = x + width, colorTextureHeight = y + height } = image;
    // With space warp the depth has the size of the motion vectors, and a framebuffer cannot mix sizes.
    const depthWidth = image.depthStencilTextureWidth ?? (image.motionVectorTexture ? 0 : colorTextureWidth);
    const depth = depthWidth === colorTextureWidth ? image.depthStencilTexture : null;
    this.target.resize(colorTextureWidth, colorTextureHeight, count);
    // The compositor may reproject by the layer's depth.
    this.target.keepsDepth = Boolean(depth) && !this.layer.ignoreDepthValues;
    return this.target.bind(view === ALL_VIEWS ? view : (image.imageIndex ?? view), image.colorTexture, depth);
  }
}

// ---- presentation.js

/** An XR session, and the layer that it shows. */
class Presentation {
  /** @type {XRReferenceSpace | null} */
  referenceSpace = null;
  /** @type {XRProjectionLayer | XRWebGLLayer | null} */
  layer = null;
  /** @type {ArrayLayer | null} Set when `layer` is a projection layer. */
  array = null;
  #generation = -1;
  closed = false;

  /**
   * @param {Device} device
   * @param {XRSession} session
   * @param {SessionOptions} options
   */
  constructor(device, session, options) {
    this.device = device;
    this.session = session;
    this.options = options;
  }

  async open() {
    const { referenceSpace = 'local' } = this.options;
    this.referenceSpace =
      typeof referenceSpace === 'string' ? await this.session.requestReferenceSpace(referenceSpace) : referenceSpace;
    await this.createLayer();
  }

  /** Gives the session a layer. A layer dies with its context, so this runs again after a loss. */
  async createLayer() {
    const { device, session, options } = this;
    if (this.closed || !device.ready()) return;
    await device.context.makeXRCompatible();
    if (this.closed || !device.ready() || this.#generation === device.generation) return;
    // For two passes the older layer is the better one: it is antialiased.
    const layer =
      (device.drawsTogether(device.views) && options.projectionLayer !== false && this.#createProjectionLayer()) ||
      this.#createWebGLLayer();
    const foveation = this.layer?.fixedFoveation ?? options.foveation;
    if (foveation !== undefined) layer.fixedFoveation = foveation;
    if (!this.array) session.updateRenderState({ baseLayer: /** @type {XRWebGLLayer} */ (layer) });
    this.layer = layer;
    this.#generation = device.generation;
  }

  /** Null where the browser or this kind of session has no texture-array layers. */
  #createProjectionLayer() {
    const { device, session } = this;
    try {
      const array = new ArrayLayer(device, session, { scaleFactor: this.options.scaleFactor ?? 1 });
      session.updateRenderState({ layers: [array.layer] });
      this.array = array;
      return array.layer;
    } catch {
      return null;
    }
  }

  #createWebGLLayer() {
    const { device } = this;
    const copied = device.drawsTogether(device.views);
    this.array = null;
    return new XRWebGLLayer(this.session, device.context, {
      antialias: !copied && device.wantedSamples > 1,
      depth: device.depth,
      stencil: device.stencil,
      // A copy brings no depth, and the compositor must not reproject by an empty buffer.
      ignoreDepthValues: device.extension !== null,
      framebufferScaleFactor: this.options.scaleFactor ?? 1,
    });
  }

  /**
   * The views to draw, or null if this frame cannot be drawn.
   * @param {XRFrame} frame
   */
  views(frame) {
    const { session, layer, referenceSpace } = this;
    if (frame.session !== session || !layer || !referenceSpace || this.#generation !== this.device.generation)
      return null;
    // A new render state takes effect a frame late, and a layer that is not in it cannot be drawn.
    const { layers, baseLayer } = session.renderState;
    if (this.array ? layers?.length && !layers.includes(layer) : baseLayer !== layer) return null;
    return frame.getViewerPose(referenceSpace)?.views ?? null;
  }

  /**
   * Where a view lies in the layer.
   * @param {XRView} view
   */
  viewport(view) {
    const { array, layer } = this;
    return array
      ? array.binding.getViewSubImage(array.layer, view).viewport
      : /** @type {XRWebGLLayer} */ (layer).getViewport(view);
  }
}

// ---- questions.js

/**
 * Hooks the functions that take a program, so that a converted one answers by its author's names, also when
 * the app's object has died with the context.
 * @param {ProgramRouter} router
 */
function hookQuestions(router) {
  const { device, programs } = router;
  const { gl } = device;
  /** @typedef {(a?: any, b?: any) => any} Ask Calls the function on the program's base variant. */
  /** @type {Record<string, (program: ConvertedProgram, ask: Ask, a: any, b: any) => unknown>} */
  const answers = {
    getAttribLocation: ({ attributes, names }, _, name) => attributes.get(names.converted('attribute', name)) ?? -1,
    getActiveAttrib({ names }, ask, index) {
      const info = ask(index);
      return info && { name: names.original('attribute', info.name), size: info.size, type: info.type };
    },
    getActiveUniform({ listed }, _, index) {
      const info = listed[index];
      return info ? { name: info.name, size: info.size, type: info.type } : null;
    },
    getProgramParameter: ({ listed, deleted }, ask, name) =>
      name === gl.ACTIVE_UNIFORMS ? listed.length : name === gl.DELETE_STATUS ? deleted : ask(name),
    getUniformIndices: ({ listed }, _, names) =>
      Array.from(names, (wanted) => listed.findIndex(({ name }) => name === wanted || name === `${wanted}[0]`) >>> 0),
    getActiveUniforms({ listed }, ask, indices, name) {
      const inBase = Array.from(indices, (i) => listed[i]?.index ?? gl.INVALID_INDEX);
      const answer = ask(inBase, name);
      return answer && name === gl.UNIFORM_SIZE ? Array.from(indices, (i) => listed[i].size) : answer;
    },
    getActiveUniformBlockParameter({ listed }, ask, block, name) {
      const answer = ask(block, name);
      if (name !== gl.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) return answer;
      return answer?.map((/** @type {number} */ inBase) => listed.findIndex(({ index }) => index === inBase));
    },
    bindAttribLocation: (program, _, location, name) => void program.boundAttributes.set(name, location),
    transformFeedbackVaryings: (program, _, names, mode) => void (program.feedback = [names, mode]),
    linkProgram(program) {
      const { handle } = program;
      const linked = new ConvertedProgram(router, handle, program.shaders);
      const { boundAttributes, feedback, handleGeneration } = program;
      router.add(Object.assign(linked, { boundAttributes, feedback, handleGeneration }));
      linked.base();
    },
  };
  const unchanged =
    'isProgram getProgramInfoLog validateProgram getUniformBlockIndex getActiveUniformBlockName getFragDataLocation getTransformFeedbackVarying';
  for (const name of unchanged.split(' ')) answers[name] = (_, ask, a) => ask(a);

  for (const [name, answer] of Object.entries(answers)) {
    device.hooks.add(RENAME, {
      [name]:
        (next) =>
        (handle, ...args) => {
          const program = programs.get(handle);
          if (!(program instanceof ConvertedProgram)) return next(handle, ...args);
          const linked = program.base()?.linked ?? handle;
          return answer(program, (a, b) => next(linked, a, b), args[0], args[1]);
        },
    });
  }
}

// ---- programs/draws.js

/**
 * Puts `beforeDraw`, the choice of variant and `afterDraw` round every function that draws.
 * @param {ProgramRouter} router
 */
function hookDraws(router) {
  const { hooks } = router.device;
  /** @type {(name: string) => Hook} */
  const hook =
    (name) =>
    (next) =>
    (...args) => {
      if (!router.beforeDraw(name, ...args)) return;
      router.bindForDraw();
      next(...args);
      router.afterDraw?.();
    };
  /** @param {object} owner */
  const hookAll = (owner) => {
    for (const name in owner)
      if (/draw(Arrays|Elements)\w|drawRange/i.test(name)) hooks.add(ROUTE, { [name]: hook(name) }, owner);
  };
  hookAll(router.device.context);
  hooks.onExtension(hookAll);
  hooks.add(ROUTE, {
    // The commonest are spelled out, since V8 takes its fast way into WebGL only from a call that has one target.
    drawArrays: (next) => (mode, first, count) => {
      if (!router.beforeDraw('drawArrays', mode, first, count)) return;
      router.bindForDraw();
      next(mode, first, count);
      router.afterDraw?.();
    },
    drawElements: (next) => (mode, count, type, offset) => {
      if (!router.beforeDraw('drawElements', mode, count, type, offset)) return;
      router.bindForDraw();
      next(mode, count, type, offset);
      router.afterDraw?.();
    },
  });
}

// ---- programs/setters.js

/** @typedef {Float32Array | Int32Array | Uint32Array} Values */

/**
 * Not part of the API: one of the context's `uniform…v` functions.
 * @typedef {object} Setter
 * @property {(location: WebGLUniformLocation, values: Values, count: number) => void} send
 * @property {new (length: number) => Values} Values
 * @property {number} components In one element.
 * @property {number} rows 0 unless it sets a matrix.
 */

/** In place of a location: there is nothing left for GL to do. */
const DONE = {};

/** Hooks the `uniform…` functions, and knows which of them sets each type. */
class UniformTypes {
  /** @type {Map<GLenum, { setter: Setter, isBool: boolean, textureTarget: GLenum }>} */
  #types = new Map();
  /** @type {Record<GLenum, GLenum>} For each texture target, the name of its binding. */
  textureBindings = {};
  #router;
  #textureUnits = 0;

  /** @param {ProgramRouter} router */
  constructor(router) {
    this.#router = router;
    for (const size of [1, 2, 3, 4]) {
      const vector = size > 1 ? `_VEC${size}` : '';
      const floats = this.#hookVector(`uniform${size}f`, Float32Array, size);
      this.#add(`FLOAT${vector}`, floats);
      this.#add(`BOOL${vector}`, floats, true);
      this.#add(`INT${vector}`, this.#hookVector(`uniform${size}i`, Int32Array, size));
      this.#add(`UNSIGNED_INT${vector}`, this.#hookVector(`uniform${size}ui`, Uint32Array, size));
      for (const rows of size > 1 ? [2, 3, 4] : []) {
        const shape = size === rows ? size : `${size}x${rows}`;
        this.#add(`FLOAT_MAT${shape}`, this.#hookMatrix(`uniformMatrix${shape}fv`, size, rows));
      }
    }
    /** @type {any} */
    const gl = router.device.gl;
    for (const name in gl) {
      const kind = /SAMPLER_(2D_ARRAY|2D|3D|CUBE)/.exec(name)?.[1].replace('CUBE', 'CUBE_MAP');
      if (!kind) continue;
      this.#add(name, this.get(gl.INT).setter, false, gl[`TEXTURE_${kind}`]);
      this.textureBindings[gl[`TEXTURE_${kind}`]] = gl[`TEXTURE_BINDING_${kind}`];
    }
  }

  /**
   * @param {string} name Of the type's GL constant.
   * @param {Setter} setter
   */
  #add(name, setter, isBool = false, textureTarget = 0) {
    this.#types.set(/** @type {any} */ (this.#router.device.gl)[name], { setter, isBool, textureTarget });
  }

  /**
   * A type that an extension adds is a sampler, and so is set like an `int`.
   * @param {GLenum} type
   * @returns {{ setter: Setter, isBool: boolean, textureTarget: GLenum }}
   */
  get(type) {
    const { gl } = this.#router.device;
    this.#textureUnits ||= gl.getParameter(gl.MAX_COMBINED_TEXTURE_IMAGE_UNITS);
    return this.#types.get(type) ?? this.get(gl.INT);
  }

  /**
   * @param {string} name
   * @param {Setter['Values']} Values
   * @param {number} components
   */
  #hookVector(name, Values, components) {
    const array = /** @type {any} */ (this.#router.device.gl)[`${name}v`];
    /** @type {Setter} */
    const setter = {
      // The form without a range is the quicker one.
      send: (location, values, count) =>
        count < values.length ? array(location, values, 0, count) : array(location, values),
      Values,
      components,
      rows: 0,
    };
    const values = new Values(components);
    this.#router.device.hooks.add(ROUTE, {
      [name]: (next) => (location, x, y, z, w) => {
        values[0] = x;
        if (components > 1) values[1] = y;
        if (components > 2) values[2] = z;
        if (components > 3) values[3] = w;
        const to = this.#take(location, setter, components, values, 0, 0, false);
        if (to !== DONE) next(to, x, y, z, w);
      },
      [`${name}v`]:
        (next) =>
        (location, data, offset = 0, length = 0) => {
          const to = this.#take(location, setter, components, data, offset, length, false);
          if (to === DONE) return;
          if (offset || length) next(to, data, offset, length);
          else next(to, data);
        },
    });
    return setter;
  }

  /**
   * @param {string} name
   * @param {number} columns
   * @param {number} rows
   */
  #hookMatrix(name, columns, rows) {
    const matrix = /** @type {any} */ (this.#router.device.gl)[name];
    const components = columns * rows;
    /** @type {Setter} */
    const setter = {
      send: (location, values, count) =>
        count < values.length ? matrix(location, false, values, 0, count) : matrix(location, false, values),
      Values: Float32Array,
      components,
      rows,
    };
    this.#router.device.hooks.add(ROUTE, {
      [name]:
        (next) =>
        (location, transposed, data, offset = 0, length = 0) => {
          const to = this.#take(location, setter, components, data, offset, length, transposed);
          if (to === DONE) return;
          if (offset || length) next(to, transposed, data, offset, length);
          else next(to, transposed, data);
        },
    });
    return setter;
  }

  /**
   * Takes the arguments of a `uniform…` call. The usual one, one whole value, is
   * dealt with here, in so little code that V8 inlines it and knows the count and the GL function.
   * @param {any} location
   * @param {Setter} setter
   * @param {number} components The setter's.
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length 0 for the rest of `data`.
   * @param {boolean} transposed
   * @returns {unknown} The location with which to pass the call on to GL, or `DONE`.
   */
  #take(location, setter, components, data, offset, length, transposed) {
    const router = this.#router;
    /** @type {Slot | undefined} */
    const slot = location?.[SLOT];
    if (!slot) return location;
    const { uniform, values, route } = slot;
    const isUsual = route?.variant === router.variant && uniform.usualSetter === setter && typeof data === 'object';
    if (!isUsual || data?.length !== components || offset || length || transposed)
      return this.#takeAny(slot, setter, data, offset, length, transposed) ? DONE : location;
    const isHeld = (router.recording || uniform.split) && router.beforeSet(slot, components);
    for (let i = 0; i < components; i++) values[i] = data[i];
    if (isHeld) return DONE;
    if (uniform.viewValues.length || route.copies.length !== 1) return (this.#sendToAll(slot, components), DONE);
    uniform.markStale(2 >> route.variant.index);
    return route.copies[0].location;
  }

  /**
   * @param {Slot} slot
   * @param {Setter} setter
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length
   * @param {boolean} transposed
   * @returns {boolean} False if the call is an error.
   */
  #takeAny(slot, setter, data, offset, length, transposed) {
    const router = this.#router;
    const given = typeof data === 'object' && data ? length || data.length - offset : 0;
    if (!this.#accepts(slot, setter, data, offset, given)) {
      // The location is of this variant, so GL now finds the fault that it would have found without us.
      if (router.program) router.bind(router.program.base());
      return false;
    }
    const { uniform, values } = slot;
    const count = Math.min(given, values.length);
    const isHeld = (router.recording || uniform.split) && router.beforeSet(slot, count);
    if (transposed) copyTransposed(data, offset, values, count, setter);
    else if (count === data.length) values.set(data);
    else for (let i = 0; i < count; i++) values[i] = data[offset + i];
    if (!isHeld) this.#sendToAll(slot, count);
    return true;
  }

  /**
   * Gives every view the values that were just stored.
   * @param {Slot} slot
   * @param {number} count
   */
  #sendToAll(slot, count) {
    for (let view = 0; view < slot.uniform.viewValues.length - 1; view++) slot.keepFor(view, 0, count);
    this.#router.send(slot, count);
  }

  /**
   * GL's rules for setting a uniform.
   * @param {Slot} slot
   * @param {Setter} setter
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} count
   */
  #accepts({ uniform }, setter, data, offset, count) {
    const { program, isBool } = uniform;
    const { components } = uniform.setter;
    if (program !== this.#router.program && !program.takesValuesUnused) return false;
    if (setter !== uniform.setter && !(isBool && !setter.rows && setter.components === components)) return false;
    if (count !== components && !(count > 0 && count % components === 0 && uniform.name.endsWith(']'))) return false;
    if (uniform.textureTarget) {
      for (let i = 0; i < count; i++) if (data[offset + i] >>> 0 >= this.#textureUnits) return false;
    }
    return offset >= 0 && offset + count <= data.length;
  }
}

/**
 * @param {ArrayLike<number>} data Matrices by rows.
 * @param {number} offset
 * @param {Values} values
 * @param {number} count
 * @param {Setter} setter
 */
function copyTransposed(data, offset, values, count, { components, rows }) {
  for (let i = 0; i < count; i++) {
    const within = i % components;
    const [row, column] = [within % rows, Math.floor(within / rows)];
    values[i] = data[offset + i - within + (row * components) / rows + column];
  }
}

// ---- programs/router.js

/**
 * Lets one program object stand for two GL programs, its multiview and single-view variants. It hooks
 * the context, and sends `useProgram`, uniforms and draws to the variant that fits the framebuffer.
 */
class ProgramRouter {
  /** @type {WeakMap<WebGLProgram, Program>} By the app's object. Any other program passes through the hooks. */
  programs = new WeakMap();
  /** @type {Program | null} The one in use, unless that is not in `programs`. */
  program = null;
  /** @type {Variant | null} The bound variant of `program`. */
  variant = null;
  /** Set it to say whether the draw framebuffer is a multiview one. The next `useProgram` or draw follows it. */
  multiview = false;
  /** @type {(name: string, ...args: any[]) => boolean} Gets each draw's name and arguments. False drops the draw. */
  beforeDraw = () => true;
  /** @type {(() => void) | null} Runs after each draw that was not dropped. */
  afterDraw = null;
  /** While it is set, `beforeSet` hears of every uniform, and not only of the split ones. */
  recording = false;
  /** @type {(slot: Slot, count: number) => boolean} Runs before values are stored. True keeps them from GL until `send`. */
  beforeSet = () => false;

  /** @param {Device} device */
  constructor(device) {
    this.device = device;
    this.types = new UniformTypes(this);
    hookDraws(this);
    this.#hookPrograms();
    device.hooks.on('webglcontextlost', () => (this.variant = null));
  }

  #hookPrograms() {
    const { device, programs } = this;
    const { gl } = device;
    device.hooks.add(ROUTE, {
      useProgram: () => (handle) => this.use(handle),
      getParameter: (next) => (name) => {
        const answer = next(name);
        return answer && name === gl.CURRENT_PROGRAM && this.program ? this.program.handle : answer;
      },
      getUniformLocation: (next) => (handle, name) => {
        const program = programs.get(handle);
        return program ? program.location(name) : next(handle, name);
      },
      getUniform: (next) => (handle, location) => {
        /** @type {Slot | undefined} */
        const slot = location?.[SLOT];
        const isOurs = slot && slot.uniform.program === programs.get(handle) && slot.uniform.program.base();
        if (!isOurs) return next(handle, location);
        const element = slot.values.slice(0, slot.uniform.setter.components);
        const value = slot.uniform.isBool ? Array.from(element, Boolean) : element;
        return value.length > 1 ? value : value[0];
      },
      uniformBlockBinding: (next) => (handle, index, binding) => {
        const program = programs.get(handle);
        const linked = program?.base()?.linked ?? handle;
        next(linked, index, binding);
        const name = program && gl.getActiveUniformBlockName(linked, index);
        if (!name) return;
        program.blockBindings.set(name, binding);
        for (const variant of program.variants) if (variant) program.bindBlocks(variant.linked);
      },
      deleteProgram: (next) => (handle) => {
        const program = programs.get(handle);
        device.blockers.delete(handle);
        if (!program) return next(handle);
        program.deleted = true;
        // GL keeps a program while it is in use. It would not know that of the variant that is not bound.
        if (program !== this.program) this.#delete(program);
      },
    });
  }

  /**
   * Takes over a program object, in place of what an earlier link made of it.
   * @param {Program} program
   */
  add(program) {
    if (this.programs.has(program.handle)) this.forget(program.handle);
    this.programs.set(program.handle, program);
    // GL goes on with the new link.
    if (this.program?.handle === program.handle) this.program = program;
  }

  /**
   * Deletes the variants behind a program object, which then passes through the hooks.
   * @param {WebGLProgram} handle
   */
  forget(handle) {
    this.programs.get(handle)?.dropVariant(0);
    this.programs.get(handle)?.dropVariant(1);
    this.programs.delete(handle);
    this.device.blockers.delete(handle);
  }

  /** @param {Program} program */
  #delete(program) {
    this.forget(program.handle);
    if (program.handleGeneration === this.device.generation) this.device.gl.deleteProgram(program.handle);
  }

  /** @param {WebGLProgram} handle Or null. */
  use(handle) {
    const { gl } = this.device;
    const previous = this.program;
    const program = this.programs.get(handle) ?? null;
    const base = program && program.base();
    if (!base && !program?.takesValuesUnused) {
      gl.useProgram(handle);
      // GL refuses a program that is deleted or did not link, and the one in use stays.
      if (handle && gl.getParameter(gl.CURRENT_PROGRAM) !== handle) return;
    }
    this.program = program;
    // Set-up code uses a program only to set uniforms. That should not cost the link of another variant.
    this.bind(program && (program.variants[this.multiview ? 1 : 0] ?? base));
    if (previous?.deleted && previous !== program) this.#delete(previous);
  }

  /**
   * Binds a variant of the program in use, and sends it the values that it lacks.
   * @param {Variant | null} variant
   */
  bind(variant) {
    const { program } = this;
    this.variant = variant;
    if (!program || !variant) return;
    this.device.gl.useProgram(variant.linked);
    const bit = 1 << variant.index;
    if (!(program.stale & bit)) return;
    program.stale &= ~bit;
    for (let i = 0; i < program.uniforms.length; i++) {
      const uniform = program.uniforms[i];
      if (uniform.stale & bit) uniform.slot(0).send(variant, uniform.values.length);
      uniform.stale &= ~bit;
    }
  }

  /** Binds the variant that a draw would take now, and returns it. */
  bindForDraw() {
    const { program, multiview } = this;
    if (program && this.variant?.multiview !== multiview) {
      const variant = program.variant(multiview);
      if (variant !== this.variant) this.bind(variant);
    }
    return this.variant;
  }

  /**
   * Sends stored values to the bound variant, and notes that any other lacks them.
   * @param {Slot} slot
   * @param {number} count
   */
  send(slot, count) {
    const { variant } = this;
    const { uniform } = slot;
    const isBound = variant && this.program === uniform.program;
    if (isBound) slot.send(variant, count);
    uniform.markStale(isBound ? 2 >> variant.index : BOTH_VARIANTS);
  }
}

// ---- index.js

/**
 * How the eyes are drawn: in one pass with MSAA, in one pass without, or in a pass each.
 * @typedef {'OCULUS_multiview' | 'OVR_multiview2' | 'two-pass'} Path
 */

/**
 * @typedef {object} MultiviewOptions
 * @property {number} [views] The `--views` that the shaders were converted with. Default 2.
 * @property {number} [samples] MSAA samples, where the path has MSAA. Default 4; 0 turns it off.
 * @property {boolean} [depth] Default true.
 * @property {boolean} [stencil] Default false.
 * @property {boolean} [twoPass] Draw a pass for each eye even where multiview exists. Default false.
 * @property {boolean} [check] Look for uniforms that would give an eye the wrong value. Default true.
 * @property {(warning: Warning) => void} [onWarning] Hears what the check finds. Default `console.warn`.
 * @property {Converter} [converter] Converts the ES 1.00 shaders that the app or a library links itself.
 */

/**
 * What `loadConverter` of `glsl-multiview/browser` gives.
 * @typedef {object} Converter
 * @property {(vertex: string, fragment: string, options: any) => Record<'vertex' | 'fragment', Conversion>} convertProgram
 * @property {(text: string) => Conversion} convert
 */

/**
 * @typedef {object} Conversion
 * @property {string} name
 * @property {string | null} source
 * @property {ManifestEntry | null} manifest
 * @property {{ severity: string, code: string, message: string, file: string | null, line: number | null }[]} diagnostics
 */

/**
 * @typedef {object} Warning
 * @property {string} code Such as `not-split`, `outside-per-eye`, `single-view-framebuffer` or `two-pass`.
 * @property {string} message What is wrong and what to do.
 * @property {string} [uniform] The uniform, by its original name.
 */

/**
 * The part of a shader's entry in `multiview.json` that the runtime reads.
 * @typedef {object} ManifestEntry
 * @property {string} stage
 * @property {boolean} [singleView]
 * @property {readonly { name: string, views: readonly string[] }[]} [perView]
 * @property {readonly { kind: string, from: string, to: string }[]} [renamed]
 */

/**
 * A converted shader. The module that the bundler plugin makes of a shader is one.
 * @typedef {object} Shader
 * @property {string | null} [source] The converted text. `#define` lines may be put in front of it.
 * @property {string} [default] The text, if there is no `source`.
 * @property {ManifestEntry | null} manifest Its entry in the manifest. Null if it was written for multiview by hand.
 * @property {string} [name] For messages.
 * @property {{ severity: string, message: string, file?: string | null, line?: number | null }[]} [diagnostics] An error is thrown.
 */

/**
 * @typedef {object} ProgramOptions
 * @property {Record<string, number>} [attributes] Locations by original name, in place of `bindAttribLocation`.
 */

/**
 * @typedef {object} SessionOptions
 * @property {XRReferenceSpaceType | XRReferenceSpace} [referenceSpace] Default `local`.
 * @property {number} [scaleFactor] Scales the recommended resolution. Default 1.
 * @property {number} [foveation] From 0 (none) to 1. Default: the browser's.
 * @property {boolean} [projectionLayer] False asks for an `XRWebGLLayer`. Default true.
 */

/**
 * @typedef {object} TargetOptions
 * @property {readonly GLenum[]} [colorFormats] A sized format for each colour attachment. Default `[gl.RGBA8]`.
 * @property {number} [width] Default: that of one eye, which it follows.
 * @property {number} [height] Likewise.
 */

/**
 * Texture arrays to draw into, with a layer for each view. They exist from the first `render` into
 * it, and are replaced when the size changes or the context is restored.
 * @typedef {{ readonly colorTextures: readonly WebGLTexture[], readonly width: number, readonly height: number, dispose(): void }} Target
 */

/**
 * A framebuffer of the app's own, such as a shadow map.
 * @typedef {{ framebuffer: WebGLFramebuffer | null, width: number, height: number }} Surface
 */

/** @typedef {Readonly<{ x: number, y: number, width: number, height: number }>} Viewport */

/**
 * Draws the scene. It is called once for all views or once for each, and should not care which.
 * @template View
 * @typedef {(views: readonly View[], viewport: Viewport) => void} Draw
 */

/** @typedef {Runtime} Multiview */

/** @type {WeakSet<object>} */
const hookedContexts = new WeakSet();

/**
 * Makes a WebGL2 context draw converted shaders: in one pass where it can, and in two where it cannot.
 * @param {WebGL2RenderingContext} gl
 * @param {MultiviewOptions} [options]
 * @returns {Multiview}
 */
export function createMultiview(gl, options = {}) {
  if (!gl?.texStorage3D) throw failure('createMultiview needs a context from getContext("webgl2").');
  if (hookedContexts.has(gl)) throw failure('this context has a runtime already.');
  if (options.converter && !options.converter.convertProgram) throw failure('converter must be await loadConverter().');
  if (![1, 2, 3, 4].includes(options.views ?? 2)) throw failure('views must be 1 to 4.');
  hookedContexts.add(gl);
  return new Runtime(gl, options);
}

/** What `createMultiview` returns. */
class Runtime {
  #device;
  #passes;
  #eyes;
  #loop = new Loop();
  #isDisposed = false;
  /** @type {Presentation | null} */
  #xr = null;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {MultiviewOptions} options
   */
  constructor(gl, options) {
    const device = (this.#device = new Device(gl, options));
    const router = new ProgramRouter(device);
    hookQuestions(router);
    if (options.converter) hookLinking(router, options.converter);
    this.#eyes = new Eyes(router);
    this.#passes = new Passes(this.#eyes);
    device.ready();
    // Without this the browser never restores the context.
    device.hooks.on('webglcontextlost', (event) => event.preventDefault());
    device.hooks.on('webglcontextrestored', () => this.#xr?.createLayer());
  }

  /**
   * The path that stereo frames take.
   * @returns {Path}
   */
  get path() {
    const device = this.#device;
    device.ready();
    return device.twoPass || device.blockers.size ? 'two-pass' : device.bestPath;
  }

  /** Set it to draw a pass for each eye even where multiview exists. It may change between any two frames. */
  get twoPass() {
    return this.#device.twoPass;
  }

  set twoPass(twoPass) {
    this.#device.twoPass = twoPass;
  }

  /** The session that `setSession` was given, until it ends. */
  get session() {
    return this.#xr?.session ?? null;
  }

  /** The session's layer. It is replaced when the context is restored. */
  get layer() {
    return this.#xr?.layer ?? null;
  }

  /** The space that poses are taken in. Set it to an offset space to move the viewer. */
  get referenceSpace() {
    return this.#xr?.referenceSpace ?? null;
  }

  set referenceSpace(space) {
    if (this.#xr) this.#xr.referenceSpace = space;
  }

  /**
   * Compiles and links converted shaders, or throws with the shader's name and line. The result is a
   * linked program in every GL call that takes one, with the original names.
   * @param {Shader} vertex
   * @param {Shader} fragment
   * @param {ProgramOptions} [options]
   * @returns {WebGLProgram}
   */
  createProgram(vertex, fragment, options = {}) {
    const { router } = this.#eyes;
    const { gl } = this.#device;
    // Older browsers make no object while the context is lost.
    const handle = gl.createProgram() ?? {};
    try {
      const program = new ConvertedProgram(router, handle, [vertex, fragment]);
      program.boundAttributes = new Map(Object.entries(options.attributes ?? {}));
      program.base();
      router.add(program);
    } catch (error) {
      gl.deleteProgram(handle);
      throw error;
    }
    this.#passes.rendersUntilCheck = 0;
    return handle;
  }

  /**
   * Makes texture arrays for `render` to draw into, for several colour attachments or post-processing.
   * @param {TargetOptions} [options]
   * @returns {Target}
   */
  createTarget(options = {}) {
    return new ArrayTarget(this.#device, options);
  }

  /**
   * Gives a session its layer and reference space. The runtime lets go of it when it ends.
   * @param {XRSession} session
   * @param {SessionOptions} [options]
   */
  async setSession(session, options = {}) {
    const xr = new Presentation(this.#device, session, options);
    const release = () => {
      if (!xr.closed) this.#present(null);
    };
    session.addEventListener('end', release);
    this.#present(xr);
    try {
      await xr.open();
    } catch (error) {
      // A session that the user has left in the meantime is no failure.
      if (xr.closed) return;
      release();
      throw error;
    }
  }

  /** @param {Presentation | null} xr */
  #present(xr) {
    if (this.#xr) this.#xr.closed = true;
    this.#xr?.array?.target.dispose();
    this.#xr = xr;
    this.#passes.rendersUntilCheck = 0;
    this.#loop.session = this.session;
    this.#loop.request();
  }

  /**
   * Calls back on every frame of the window, or of the session while there is one. Null stops it.
   * @param {((time: number, frame?: XRFrame) => void) | null} callback
   */
  setAnimationLoop(callback) {
    this.#loop.callback = callback;
    this.#loop.request();
  }

  /**
   * Binds and clears the framebuffer, sets the viewport and calls `draw`.
   * @template [View=XRView]
   * @param {XRFrame | readonly View[]} source A frame of the session, or cameras of the app's own, which are drawn side by side.
   * @param {Draw<View>} draw
   * @param {Target | Surface} [target] Where to draw, in place of the session's layer or the canvas.
   * @returns {boolean} False if nothing could be drawn: there is no pose, or the context is lost.
   */
  render(source, draw, target) {
    const isFrame = !Array.isArray(source);
    const frame = /** @type {XRFrame} */ (source);
    if (isFrame && !frame?.session) throw failure('render needs an XRFrame or an array of views.');
    if (isFrame && !this.#xr) throw failure('call setSession before rendering an XRFrame.');
    if (!this.#device.ready()) return false;
    const views = isFrame ? this.#xr?.views(frame) : source;
    // The layers polyfill leaves a framebuffer of its own bound, which the next frame would clear.
    if (!views) this.#device.context.bindFramebuffer(this.#device.gl.FRAMEBUFFER, null);
    if (!views?.length) return false;
    const { blockers } = this.#device;
    const xr = isFrame ? this.#xr : null;
    const where = /** @type {ArrayTarget | Surface | undefined} */ (target);
    const wasFree = !blockers.size;
    const drawn = this.#passes.render(views, draw, xr, where);
    // The target was refused, or a program turned out in mid-pass to have no multiview variant.
    return wasFree && blockers.size ? this.#passes.render(views, draw, xr, where) : drawn;
  }

  /**
   * Runs the app's code for one eye's uniforms, for each eye that the pass draws. Call it from `draw`.
   * @template [View=XRView]
   * @template [Data=undefined]
   * @param {(view: View, index: number, data: Data) => void} setUniforms Sets uniforms and binds textures, and may call `gl.useProgram`.
   * @param {Data} [data] Handed on, which saves making a closure for each object.
   */
  perEye(setUniforms, data) {
    this.#eyes.perEye(setUniforms, data, 0);
  }

  /**
   * Like `perEye`, for code that sets its uniforms and draws in one call, as a regl command does. The draw is made once.
   * @template [View=XRView]
   * @template [Data=undefined]
   * @param {(view: View, index: number, data: Data) => void} setUniformsAndDraw Ends with one draw call.
   * @param {Data} [data]
   */
  drawPerEye(setUniformsAndDraw, data) {
    this.#eyes.perEye(setUniformsAndDraw, data, 1);
  }

  /**
   * Shows one colour attachment of a target on the canvas, with its views side by side.
   * @param {Target} target
   * @param {number} [attachment]
   */
  show(target, attachment = 0) {
    const { colorFormats, colorTextures, layers, generation } = /** @type {ArrayTarget} */ (target);
    if (this.#eyes.views) throw failure('call show after render.');
    if (!colorFormats[attachment]) throw failure(`the target has no attachment ${attachment}.`);
    if (this.#device.ready() && generation === this.#device.generation)
      this.#passes.show(colorTextures[attachment], layers);
  }

  /** Stops the loop, frees the runtime's textures and puts the context back as it was. Delete programs first. */
  dispose() {
    if (this.#isDisposed) return;
    this.#isDisposed = true;
    this.#loop.callback = null;
    this.#present(null);
    this.#passes.dispose();
    this.#device.hooks.removeAll();
    hookedContexts.delete(this.#device.context);
  }
}
