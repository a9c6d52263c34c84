// The glsl-multiview runtime: draws converted shaders for both eyes in one pass. MIT licence.
// Generated from src/runtime/ by scripts/bundle-runtime.js. The API is at the end of the file.
/// <reference types="webxr" preserve="true" />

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
  samples = 0;

  /**
   * @param {WebGL2RenderingContext} context
   * @param {MultiviewOptions} options
   */
  constructor(context, options) {
    const { views = 2, samples = 4, depth = true, stencil = false, check = true, twoPass = false } = options;
    /** The app's context, which will carry the hooks. */
    this.context = context;
    /** Its functions and constants as they were before the hooks. */
    this.gl = unhookedCopy(context);
    this.views = views;
    this.wantedSamples = samples;
    this.depth = depth;
    this.stencil = stencil;
    this.check = check;
    this.twoPass = twoPass;
    /** @type {(warning: Warning) => void} */
    this.warn = options.onWarning ?? ((warning) => console.warn(warning.message));

    this.depthFormat = stencil ? context.DEPTH24_STENCIL8 : depth ? context.DEPTH_COMPONENT24 : 0;
    this.depthAttachment = stencil ? context.DEPTH_STENCIL_ATTACHMENT : context.DEPTH_ATTACHMENT;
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
    const samples = usable && oculus ? Math.min(this.wantedSamples, gl.getParameter(gl.MAX_SAMPLES)) : 0;
    this.extension = usable ? extension : null;
    this.bestPath = !usable ? 'two-pass' : oculus ? 'OCULUS_multiview' : 'OVR_multiview2';
    this.samples = samples > 1 ? samples : 0;
    this.#probedGeneration = this.generation;
  }

  /**
   * Whether that many views are drawn in one pass.
   * @param {number} count
   */
  drawsTogether(count) {
    return this.extension !== null && !this.twoPass && count === this.views;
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

// ---- uniform.js

/**
 * Not part of the API: one of the context's `uniform…v` functions.
 * @typedef {object} Setter
 * @property {Function} send
 * @property {Float32ArrayConstructor | Int32ArrayConstructor | Uint32ArrayConstructor} Values
 * @property {number} components In one element.
 * @property {boolean} isMatrix
 */

/**
 * A uniform as its author declared it. It remembers its value, because the app sees one program
 * where GL has two, and a value that was set in one must be there in the other.
 */
class Uniform {
  /** @type {{ name: string, view: number }[]} The uniforms in the converted program that hold it. */
  copies = [];
  /** Some stage has a copy for each view. */
  split = false;
  /** Some stage has one copy for all views. */
  shared = false;
  /** @type {Setter | null} Null until it is first set. */
  setter = null;
  transposed = false;
  /** @type {Float32Array | Int32Array | Uint32Array} What was set last. */
  value = new Float32Array(0);
  /** @type {(Float32Array | Int32Array | Uint32Array)[]} What each view gets in a multiview pass. */
  viewValues = [];
  /** A bit for each variant that lacks the value. */
  stale = 0;
  warned = false;

  /**
   * @param {Program} program
   * @param {WebGLActiveInfo} info With the author's name and size.
   */
  constructor(program, info) {
    this.program = program;
    this.info = info;
    /** @type {UniformLocation[]} By array element, made on demand. */
    this.locations = [new UniformLocation(this, 0)];
  }

  /** @param {{ name: string, view: number }} copy */
  addCopy(copy) {
    if (!this.copies.some(({ name }) => name === copy.name)) this.copies.push(copy);
    if (copy.view === ALL_VIEWS) this.shared = true;
    else this.split = true;
  }

  /**
   * Makes room for the values that `setter` takes.
   * @param {Setter} setter
   * @param {number} views
   */
  allocate(setter, views) {
    const length = setter.components * this.info.size;
    this.setter = setter;
    this.value = new setter.Values(length);
    this.viewValues = Array.from({ length: views }, () => new setter.Values(length));
  }

  /**
   * Sends the whole value, if there is one.
   * @param {Variant} variant The bound one.
   */
  send(variant) {
    if (this.setter) this.locations[0].send(variant, this.value.length);
  }
}

/** What `getUniformLocation` returns for a converted program. */
class UniformLocation {
  /** Where its values start in the uniform's. */
  start = 0;
  /** How many values the running `perEye` call has set here. */
  recorded = 0;
  /** @type {((WebGLUniformLocation | null)[] | null)[]} By variant, then by copy. */
  found = [null, null];

  /**
   * @param {Uniform} uniform
   * @param {number} element
   */
  constructor(uniform, element) {
    this.uniform = uniform;
    this.element = element;
  }

  /**
   * GL's location for each of the uniform's copies.
   * @param {Variant} variant
   */
  #find(variant) {
    const { copies, program } = this.uniform;
    const names = copies.map(({ name }) => (this.element ? name.replace(/0]$/, `${this.element}]`) : name));
    return (this.found[variant.index] = names.map((name) =>
      program.device.gl.getUniformLocation(variant.linked, name),
    ));
  }

  /**
   * Sends `count` values: each view's to a multiview program, and the last ones to a twin.
   * @param {Variant} variant The bound one.
   * @param {number} count
   */
  send(variant, count) {
    const { uniform, start } = this;
    const { copies } = uniform;
    const { send, isMatrix } = /** @type {Setter} */ (uniform.setter);
    const found = this.found[variant.index] ?? this.#find(variant);
    for (let i = 0; i < copies.length; i++) {
      const { view } = copies[i];
      let values = uniform.value;
      if (view !== ALL_VIEWS) {
        if (variant.multiview) values = uniform.viewValues[view];
        else if (view !== variant.view) continue;
      }
      // The forms without a range are the quicker ones.
      if (count < values.length) {
        if (isMatrix) send(found[i], uniform.transposed, values, start, count);
        else send(found[i], values, start, count);
      } else if (isMatrix) send(found[i], uniform.transposed, values);
      else send(found[i], values);
    }
  }

  /**
   * Gives a view the values that were set last, from `from` up to `to`.
   * @param {number} view
   * @param {number} from
   * @param {number} to
   */
  keepFor(view, from, to) {
    const { value, viewValues } = this.uniform;
    copyValues(value, this.start + from, viewValues[view], this.start + from, to - from);
  }

  /** Whether the recorded values differ between views. */
  differs() {
    const { value, viewValues } = this.uniform;
    for (let view = 0; view < viewValues.length - 1; view++) {
      for (let i = this.start; i < this.start + this.recorded; i++) {
        const own = viewValues[view][i];
        if (own !== value[i] && !Object.is(own, value[i])) return true;
      }
    }
    return false;
  }
}

/**
 * Copies a range without the object that `subarray` would make.
 * @param {ArrayLike<number>} source
 * @param {number} sourceStart
 * @param {Float32Array | Int32Array | Uint32Array} target
 * @param {number} targetStart
 * @param {number} count
 */
function copyValues(source, sourceStart, target, targetStart, count) {
  // For a matrix or less a loop beats `set`, as long as it sees one kind of array.
  if (count === source.length && (count > 16 || !(source instanceof Float32Array))) target.set(source, targetStart);
  else for (let i = 0; i < count; i++) target[targetStart + i] = source[sourceStart + i];
}

// ---- hooks.js

/**
 * Replaces some functions on this one context, so that the app's GL code runs unchanged on
 * converted programs. Each passes any other program or location straight through.
 * @param {Passes} passes
 * @param {WeakMap<object, Program>} programs
 * @returns {() => void} Puts the context back as it was.
 */
function installHooks(passes, programs) {
  const { router } = passes;
  /** @type {any} */
  const context = router.device.context;
  const hooks = {
    ...programHooks(router, programs),
    ...uniformHooks(router),
    ...drawHooks(router),
    bindFramebuffer: passes.bindFramebuffer.bind(passes),
  };
  const before = Object.keys(hooks).map((name) => ({ name, own: Object.getOwnPropertyDescriptor(context, name) }));
  // Assigning this many properties would turn the context into a hash table and slow every GL call.
  for (const [name, value] of Object.entries(hooks))
    Object.defineProperty(context, name, { value, writable: true, configurable: true });
  return () => {
    for (const { name, own } of before.reverse()) {
      if (own) Object.defineProperty(context, name, own);
      else delete context[name];
    }
  };
}

/**
 * @param {Router} router
 * @param {WeakMap<object, Program>} programs
 */
function programHooks(router, programs) {
  const { gl } = router.device;
  /** @type {Record<string, (program: Program, a: any, b: any) => unknown>} */
  const converted = {
    getUniformLocation: (program, name) => program.location(name),
    getAttribLocation: (program, name) => (
      program.anyVariant(),
      program.attributes.get(program.names.converted('attribute', name)) ?? -1
    ),
    getActiveUniform: (program, index) => (program.anyVariant(), program.uniforms[index]?.info ?? null),
    getActiveAttrib(program, index) {
      const info = ask(program, 'getActiveAttrib', index);
      return info && { name: program.names.original('attribute', info.name), size: info.size, type: info.type };
    },
    getProgramParameter(program, name) {
      const answer = ask(program, 'getProgramParameter', name);
      return name === gl.ACTIVE_UNIFORMS ? program.uniforms.length : answer;
    },
    uniformBlockBinding(program, index, binding) {
      program.blockBindings.set(ask(program, 'getActiveUniformBlockName', index), binding);
      for (const variant of program.variants) if (variant) program.bindBlocks(variant.linked);
    },
    deleteProgram(program) {
      if (router.program === program) router.useOther(null);
      program.delete();
    },
  };
  const questions =
    'isProgram getProgramInfoLog validateProgram getUniformBlockIndex getActiveUniformBlockName getActiveUniformBlockParameter';
  for (const name of questions.split(' ')) converted[name] = (program, a, b) => ask(program, name, a, b);

  /** @type {Record<string, Function>} */
  const hooks = {
    useProgram(/** @type {WebGLProgram} */ handle) {
      const program = programs.get(handle);
      if (program) router.use(program);
      else router.useOther(handle);
    },
  };
  for (const [name, hook] of Object.entries(converted)) {
    const native = /** @type {any} */ (gl)[name];
    hooks[name] = (/** @type {WebGLProgram} */ handle, /** @type {any} */ a, /** @type {any} */ b) => {
      const program = programs.get(handle);
      return program ? hook(program, a, b) : native(handle, a, b);
    };
  }
  return hooks;
}

/**
 * Calls a GL function on whichever variant there is.
 * @param {Program} program
 * @param {string} name
 * @param {unknown} [a]
 * @param {unknown} [b]
 */
function ask(program, name, a, b) {
  const variant = program.anyVariant();
  return variant && /** @type {any} */ (program.device.gl)[name](variant.linked, a, b);
}

/** @param {Router} router */
function uniformHooks(router) {
  /** @type {any} */
  const gl = router.device.gl;
  /** @type {Record<string, (location: unknown, a: any, b: any, c: any, d: any) => void>} */
  const hooks = {};
  for (const [suffix, Values] of Object.entries({ f: Float32Array, i: Int32Array, ui: Uint32Array })) {
    for (const components of [1, 2, 3, 4]) {
      const name = `uniform${components}${suffix}`;
      const [sendEach, sendArray] = [gl[name], gl[`${name}v`]];
      const setter = { send: sendArray, Values, components, isMatrix: false };
      const values = new Values(components);
      hooks[name] = (location, x, y, z, w) => {
        if (!(location instanceof UniformLocation)) return sendEach(location, x, y, z, w);
        values[0] = x;
        if (components > 1) values[1] = y;
        if (components > 2) values[2] = z;
        if (components > 3) values[3] = w;
        router.set(location, setter, false, values, 0, 0);
      };
      hooks[`${name}v`] = (location, data, offset = 0, length = 0) => {
        if (location instanceof UniformLocation) router.set(location, setter, false, data, offset, length);
        else sendArray(location, data, offset, length);
      };
    }
  }
  for (const columns of [2, 3, 4]) {
    for (const rows of [2, 3, 4]) {
      const name = `uniformMatrix${columns}${columns === rows ? '' : `x${rows}`}fv`;
      const setter = { send: gl[name], Values: Float32Array, components: columns * rows, isMatrix: true };
      hooks[name] = (location, transposed, data, offset = 0, length = 0) => {
        if (location instanceof UniformLocation)
          router.set(location, setter, Boolean(transposed), data, offset, length);
        else setter.send(location, transposed, data, offset, length);
      };
    }
  }
  return hooks;
}

/**
 * Spelled out, since V8 takes its fast way into WebGL only from a call that has one target and no spare arguments.
 * @param {Router} router
 * @returns {Partial<WebGL2RenderingContext>}
 */
function drawHooks(router) {
  const { drawArrays, drawElements, drawArraysInstanced, drawElementsInstanced, drawRangeElements } = router.device.gl;
  return {
    drawArrays: (a, b, c) => (router.beforeDraw(), drawArrays(a, b, c)),
    drawElements: (a, b, c, d) => (router.beforeDraw(), drawElements(a, b, c, d)),
    drawArraysInstanced: (a, b, c, d) => (router.beforeDraw(), drawArraysInstanced(a, b, c, d)),
    drawElementsInstanced: (a, b, c, d, e) => (router.beforeDraw(), drawElementsInstanced(a, b, c, d, e)),
    drawRangeElements: (a, b, c, d, e, f) => (router.beforeDraw(), drawRangeElements(a, b, c, d, e, f)),
  };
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
   * @returns {{ name: string, copies: { name: string, view: number }[] }}
   */
  trace(active) {
    const fields = (/** @type {string} */ path) =>
      path.replace(/\.(\w+)/g, (_, field) => `.${this.original('field', field)}`);
    for (const { name, views, shared } of this.split) {
      const prefix = views.find((view) => active.startsWith(view) && !/\w/.test(active.charAt(view.length)));
      if (prefix === undefined) continue;
      const path = active.slice(prefix.length);
      const copies = views.map((copy, view) => ({ name: copy + path, view: shared ? ALL_VIEWS : view }));
      return { name: name + fields(path), copies };
    }
    const root = rootName(active);
    const name = this.original('uniform', root) + fields(active.slice(root.length));
    return { name, copies: [{ name: active, view: ALL_VIEWS }] };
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
/** The uniform that stands for `gl_ViewID_OVR` in a single-view twin. */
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
 */
function singleViewSource(source) {
  if (blankComments(source).search(MULTIVIEW_DIRECTIVE) < 0) return source;
  const text = blankMatches(source, NUM_VIEWS).replace(/\bgl_ViewID_OVR\b/g, VIEW_ID);
  const at = endOfExtensions(blankComments(text));
  const [head, tail] = [blankMatches(text.slice(0, at), MULTIVIEW_DIRECTIVE), text.slice(at)];
  const declaration = `uniform highp uint ${VIEW_ID};`;
  const lines = blankComments(head).split('\n');
  const lastLineIsFree = !lines[lines.length - 1].trim();
  return head + (lastLineIsFree ? declaration : `\n${declaration}\n#line ${lines.length + 1}`) + tail;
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

// ---- program.js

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

const BOTH_VARIANTS = 3;

/** A converted program, as the app sees it: one object, with the author's names. */
class Program {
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
function linkProgram(gl, shaders, attributes) {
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

// ---- copier.js

const COPY_SHADERS = [
  `out vec2 uv;
void main() {
  uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
  gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
}`,
  `precision highp float;
uniform highp sampler2DArray image;
uniform float layer;
in vec2 uv;
out vec4 color;
void main() { color = texture(image, vec3(uv, layer)); }`,
];

/** Copies layers of a texture array by drawing them, since a blit cannot write to an antialiased canvas. */
class Copier {
  #generation = -1;
  /** @type {WebGLProgram | null} */
  #program = null;
  /** @type {WebGLUniformLocation | null} */
  #layer = null;
  /** @type {WebGLVertexArrayObject | null} */
  #vertexArray = null;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = device;
    this.device = device;
    /** What would change the copy if the app left it on. */
    this.capabilities = [
      gl.BLEND,
      gl.CULL_FACE,
      gl.DEPTH_TEST,
      gl.STENCIL_TEST,
      gl.SAMPLE_COVERAGE,
      gl.SAMPLE_ALPHA_TO_COVERAGE,
    ];
    this.wasEnabled = this.capabilities.map(() => false);
  }

  #create() {
    const { gl, generation } = this.device;
    const sources = COPY_SHADERS.map((body) => `${VERSION}\n${body}`);
    this.#program = linkProgram(
      gl,
      sources.map((source) => ({ name: 'copy shader', source, compiled: source })),
      new Map(),
    );
    this.#layer = this.#program && gl.getUniformLocation(this.#program, 'layer');
    this.#vertexArray = gl.createVertexArray();
    this.#generation = generation;
  }

  /**
   * Draws a layer over the viewport, and leaves the app's state as it found it.
   * @param {WebGLTexture} texture
   * @param {number} layer
   */
  copy(texture, layer) {
    const { capabilities, wasEnabled } = this;
    const { gl, generation } = this.device;
    if (generation !== this.#generation) this.#create();
    const program = gl.getParameter(gl.CURRENT_PROGRAM);
    const vertexArray = gl.getParameter(gl.VERTEX_ARRAY_BINDING);
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0);
    const boundTexture = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const sampler = gl.getParameter(gl.SAMPLER_BINDING);
    for (let i = 0; i < capabilities.length; i++) {
      wasEnabled[i] = gl.isEnabled(capabilities[i]);
      if (wasEnabled[i]) gl.disable(capabilities[i]);
    }

    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#vertexArray);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.bindSampler(0, null);
    gl.uniform1f(this.#layer, layer);
    gl.drawArrays(gl.TRIANGLES, 0, 3);

    for (let i = 0; i < capabilities.length; i++) if (wasEnabled[i]) gl.enable(capabilities[i]);
    gl.bindSampler(0, sampler);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, boundTexture);
    gl.activeTexture(unit);
    gl.bindVertexArray(vertexArray);
    gl.useProgram(program);
  }

  dispose() {
    const { gl, generation } = this.device;
    if (generation !== this.#generation) return;
    gl.deleteProgram(this.#program);
    gl.deleteVertexArray(this.#vertexArray);
    this.#generation = -1;
  }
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
  generation = -1;

  /**
   * @param {Device} device
   * @param {TargetOptions} options
   */
  constructor(device, { colorFormats = [device.gl.RGBA8], width = 0, height = 0 }) {
    this.device = device;
    this.colorFormats = [...colorFormats];
    this.fixedWidth = width;
    this.fixedHeight = height;
    this.width = 0;
    this.height = 0;
    this.layers = 0;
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
    if (this.colorFormats.length < 2) return;
    // No closure here: V8 would make its context on every call, even one that returns at once.
    const attachments = Array.from(this.colorFormats.keys(), colorAttachment);
    for (const framebuffer of this.#framebuffers) {
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      gl.drawBuffers(attachments);
    }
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
   * Binds a framebuffer that draws into one layer or all. An XR layer lends its textures for one
   * frame only, so they are attached every time.
   * @param {number} layer Or `ALL_VIEWS`.
   * @param {XRWebGLSubImage | null} image Textures to use in place of its own.
   */
  bind(layer, image) {
    const { device, colorTextures } = this;
    const { gl } = device;
    const framebuffer = this.#framebuffers[layer === ALL_VIEWS ? 1 : 0];
    // Multisampled rendering to a texture is promised for the first colour attachment only.
    const samples = colorTextures.length > 1 ? 0 : device.samples;
    const depth = device.depthFormat
      ? (image?.depthStencilTexture ?? (this.#depthTexture ??= this.#createArray(device.depthFormat)))
      : null;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    if (image) device.attach(gl.COLOR_ATTACHMENT0, image.colorTexture, layer, samples);
    for (let i = 0; i < colorTextures.length; i++)
      device.attach(gl.COLOR_ATTACHMENT0 + i, colorTextures[i], layer, samples);
    if (depth) device.attach(device.depthAttachment, depth, layer, samples);
    return framebuffer;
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

/** @param {number} index */
function colorAttachment(index) {
  return WebGL2RenderingContext.COLOR_ATTACHMENT0 + index;
}

// ---- passes.js

/** Two passes check uniforms once in this many renders. A prime, to reach each render of a frame in turn. */
const CHECK_INTERVAL = 61;

/** Not an object literal: V8 would box its numbers once any literal of that shape had held a fraction. */
class Rectangle {
  x = 0;
  y = 0;
  width = 0;
  height = 0;
}

/** Runs the app's draw callback once for all views or once for each, into the right framebuffer. */
class Passes {
  #copier;
  #ownTarget;
  #depthAttachments;
  rendersUntilCheck = 0;
  /** @type {WebGLFramebuffer | null} The running pass's. */
  #framebuffer = null;
  viewport = new Rectangle();
  #multiview = false;
  /** The pass shares its framebuffer with other views, which a clear must not reach. */
  #scissored = false;

  /** @param {Router} router */
  constructor(router) {
    const { device } = router;
    this.router = router;
    this.device = device;
    this.#copier = new Copier(device);
    /** For views that are copied side by side afterwards. */
    this.#ownTarget = new ArrayTarget(device, {});
    /** For a projection layer, which brings its own colour and usually its own depth. */
    this.layerTarget = new ArrayTarget(device, { colorFormats: [] });
    this.#depthAttachments = [device.depthAttachment];
  }

  /**
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {Presentation | null} xr
   * @param {ArrayTarget | Surface | undefined} target
   */
  render(views, draw, xr, target) {
    const { router } = this;
    if (router.views) throw failure('render was called from its own callback. Draw shadow maps before it.');
    router.views = views;
    try {
      if (target instanceof ArrayTarget) return this.#drawArray(views, draw, xr, undefined, target);
      if (target) return this.#drawSideBySide(views, draw, null, target);
      return xr?.binding
        ? this.#drawProjectionLayer(views, draw, xr)
        : this.#drawSideBySide(views, draw, xr, undefined);
    } finally {
      router.views = null;
      router.multiview = router.diverted = false;
      this.rendersUntilCheck = (this.rendersUntilCheck || CHECK_INTERVAL) - 1;
      this.#leaveCanvasBound();
      // The layers polyfill composites with whatever unit is active.
      if (xr) this.device.gl.activeTexture(this.device.gl.TEXTURE0);
    }
  }

  /**
   * @param {readonly XRView[]} views
   * @param {Draw<any>} draw
   * @param {Presentation} xr
   */
  #drawProjectionLayer(views, draw, xr) {
    const together = this.device.drawsTogether(views.length);
    for (let i = 0; i < (together ? 1 : views.length); i++) {
      const image = xr.image(views[i]);
      if (!image?.colorTexture) return false;
      const { x, y, width, height } = image.viewport;
      const { colorTextureWidth = x + width, colorTextureHeight = y + height } = /** @type {any} */ (image);
      this.layerTarget.resize(colorTextureWidth, colorTextureHeight, views.length);
      this.#setViewport(x, y, width, height);
      const framebuffer = this.layerTarget.bind(together ? ALL_VIEWS : (image.imageIndex ?? i), image);
      this.#pass(views, draw, together ? ALL_VIEWS : i, framebuffer, false);
      // The compositor may reproject by the layer's depth.
      if (!image.depthStencilTexture || xr.layer?.ignoreDepthValues) this.#discardDepth();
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
    const { gl } = this.device;
    const framebuffer = (xr ? /** @type {XRWebGLLayer} */ (xr.layer) : surface)?.framebuffer ?? null;
    // Outside XR two passes use the array too, so that `gl_FragCoord` is the same on every path.
    const direct = views.length === 1 || (xr !== null && !this.device.drawsTogether(views.length));
    if (!direct && !this.#drawArray(views, draw, xr, surface, this.#ownTarget)) return false;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    for (let i = 0; i < views.length; i++) {
      if (!this.#placeView(i, views.length, xr && xr.viewport(views[i]), surface)) continue;
      if (direct) this.#pass(views, draw, i, framebuffer, views.length > 1);
      else this.#copyLayer(this.#ownTarget.colorTextures[0], i);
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
    if (!this.#setViewport(0, 0, target.fixedWidth || viewport.width, target.fixedHeight || viewport.height))
      return false;
    target.resize(viewport.width, viewport.height, views.length);
    const together = this.device.drawsTogether(views.length);
    for (let i = 0; i < (together ? 1 : views.length); i++) {
      const layer = together ? ALL_VIEWS : i;
      this.#pass(views, draw, layer, target.bind(layer, null), false);
      this.#discardDepth();
    }
    return true;
  }

  /**
   * Clears the bound framebuffer and calls the app.
   * @param {readonly any[]} views
   * @param {Draw<any>} draw
   * @param {number} view Or `ALL_VIEWS`.
   * @param {WebGLFramebuffer | null} framebuffer
   * @param {boolean} scissored
   */
  #pass(views, draw, view, framebuffer, scissored) {
    const { router, device } = this;
    const { gl } = device;
    this.#framebuffer = framebuffer;
    this.#multiview = view === ALL_VIEWS;
    this.#scissored = scissored;
    // A single pass has no other eye to compare with. So now and then the last one has `perEye`
    // visit them all, which is harmless: its own view comes last, and those are the values it keeps.
    const checks =
      device.check && !this.rendersUntilCheck && views.length === device.views && view === views.length - 1;
    router.firstView = this.#multiview || checks ? 0 : view;
    router.lastView = this.#multiview ? views.length - 1 : view;
    this.#enterPass();
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    draw(views, this.viewport);
    if (router.diverted) gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  }

  #enterPass() {
    this.#applyViewport(this.#scissored);
    this.router.multiview = this.#multiview;
    this.router.diverted = false;
    this.router.refresh();
  }

  /**
   * Stands in for `gl.bindFramebuffer`. During a pass, null means the pass's framebuffer.
   * @param {GLenum} target
   * @param {WebGLFramebuffer | null} framebuffer
   */
  bindFramebuffer(target, framebuffer) {
    const { router } = this;
    const { gl } = this.device;
    const bound = router.views ? (framebuffer ?? this.#framebuffer) : framebuffer;
    gl.bindFramebuffer(target, bound);
    if (!router.views || target === gl.READ_FRAMEBUFFER || router.diverted === (bound !== this.#framebuffer)) return;
    if (router.diverted) return this.#enterPass();
    if (this.#scissored) gl.disable(gl.SCISSOR_TEST);
    router.multiview = false;
    router.diverted = true;
    router.refresh();
  }

  /**
   * Copies the layers of a texture array side by side to the canvas.
   * @param {WebGLTexture} texture
   * @param {number} layers
   */
  show(texture, layers) {
    this.#leaveCanvasBound();
    for (let i = 0; i < layers; i++) if (this.#placeView(i, layers, null, undefined)) this.#copyLayer(texture, i);
    this.#leaveCanvasBound();
  }

  /**
   * @param {WebGLTexture} texture
   * @param {number} layer
   */
  #copyLayer(texture, layer) {
    this.#applyViewport(false);
    this.#copier.copy(texture, layer);
  }

  /**
   * Chooses a view's viewport: the one that XR gave, or its share of a surface or of the canvas.
   * @param {number} index
   * @param {number} count
   * @param {Viewport | null | undefined} given
   * @param {Surface | undefined} surface
   */
  #placeView(index, count, given, surface) {
    if (given) return this.#setViewport(given.x, given.y, given.width, given.height);
    const { context } = this.device;
    const width = Math.floor((surface?.width ?? context.drawingBufferWidth) / count);
    return this.#setViewport(index * width, 0, width, surface?.height ?? context.drawingBufferHeight);
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @returns {boolean} Whether it has any pixels.
   */
  #setViewport(x, y, width, height) {
    const { viewport } = this;
    viewport.x = x;
    viewport.y = y;
    viewport.width = width;
    viewport.height = height;
    return width >= 1 && height >= 1;
  }

  /** @param {boolean} scissored */
  #applyViewport(scissored) {
    const { gl } = this.device;
    const { x, y, width, height } = this.viewport;
    gl.viewport(x, y, width, height);
    if (!scissored) return gl.disable(gl.SCISSOR_TEST);
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(x, y, width, height);
  }

  /** Spares a tiled GPU from writing the depth out to memory. */
  #discardDepth() {
    const { gl, depthFormat } = this.device;
    if (depthFormat) gl.invalidateFramebuffer(gl.DRAW_FRAMEBUFFER, this.#depthAttachments);
  }

  #leaveCanvasBound() {
    const { gl, context } = this.device;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    gl.viewport(0, 0, context.drawingBufferWidth, context.drawingBufferHeight);
    gl.disable(gl.SCISSOR_TEST);
  }

  dispose() {
    this.#copier.dispose();
    this.#ownTarget.dispose();
    this.layerTarget.dispose();
  }
}

// ---- presentation.js

/** An XR session, and the layer that it shows. */
class Presentation {
  /** @type {XRReferenceSpace | null} */
  referenceSpace = null;
  /** @type {XRProjectionLayer | XRWebGLLayer | null} */
  layer = null;
  /** @type {XRWebGLBinding | null} Set when `layer` is a projection layer. */
  binding = null;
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
    // Without multiview the older layer is the better one: it is antialiased.
    const layer =
      (device.extension && options.projectionLayer !== false && this.#createProjectionLayer()) ||
      this.#createWebGLLayer();
    const foveation = this.layer?.fixedFoveation ?? options.foveation;
    if (foveation !== undefined) layer.fixedFoveation = foveation;
    if (!this.binding) session.updateRenderState({ baseLayer: /** @type {XRWebGLLayer} */ (layer) });
    this.layer = layer;
    this.#generation = device.generation;
  }

  /** Null where the browser or this kind of session has no texture-array layers. */
  #createProjectionLayer() {
    const { device, session } = this;
    try {
      const binding = new XRWebGLBinding(session, device.context);
      const { scaleFactor = 1 } = this.options;
      const layer = binding.createProjectionLayer({
        textureType: 'texture-array',
        depthFormat: device.depthFormat,
        scaleFactor,
      });
      session.updateRenderState({ layers: [layer] });
      this.binding = binding;
      return layer;
    } catch {
      return null;
    }
  }

  #createWebGLLayer() {
    const { device } = this;
    const copied = device.drawsTogether(device.views);
    this.binding = null;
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
    if (this.binding ? layers?.length && !layers.includes(layer) : baseLayer !== layer) return null;
    return frame.getViewerPose(referenceSpace)?.views ?? null;
  }

  /**
   * The textures of a projection layer for this frame.
   * @param {XRView} view
   */
  image(view) {
    return this.binding && this.binding.getViewSubImage(/** @type {XRProjectionLayer} */ (this.layer), view);
  }

  /**
   * Where a view lies in the layer.
   * @param {XRView} view
   */
  viewport(view) {
    return this.image(view)?.viewport ?? /** @type {XRWebGLLayer} */ (this.layer).getViewport(view);
  }
}

// ---- router.js

/** Sends `useProgram` to the variant that fits the framebuffer, and each value to the right view's uniform. */
class Router {
  /** @type {Program | null} The one in use, unless that is the app's own. */
  program = null;
  /** @type {Variant | null} The bound variant of `program`. */
  variant = null;
  /** @type {readonly any[] | null} The views of the running `render` call. */
  views = null;
  /** `perEye` visits the views from `firstView` to `lastView`. A single pass draws `lastView`. */
  firstView = 0;
  lastView = 0;
  /** The bound framebuffer is a multiview one. */
  multiview = false;
  /** The app has bound a framebuffer of its own in mid-pass. */
  diverted = false;
  #warnedOfDiversion = false;
  #inPerEye = false;
  /** The view whose values are being recorded. -1 when values go straight to GL. */
  #recording = -1;
  /** @type {UniformLocation[]} Its first `recordedCount` items are those set in this `perEye` call. */
  recorded = [];
  #recordedCount = 0;

  /** @param {Device} device */
  constructor(device) {
    this.device = device;
  }

  /** @param {Program} program */
  use(program) {
    this.program = program;
    // Set-up code uses a program only to set uniforms. That should not cost the link of a twin.
    this.#bind(this.views ? program.variant(this.multiview && program.multiview) : program.anyVariant());
  }

  /** @param {WebGLProgram | null} program One that the runtime did not make. */
  useOther(program) {
    this.program = this.variant = null;
    this.device.gl.useProgram(program);
  }

  /** Binds the program in use again, after the framebuffer or the view has changed. */
  refresh() {
    if (this.program) this.use(this.program);
  }

  /** @param {Variant | null} variant */
  #bind(variant) {
    const { gl, views } = this.device;
    const program = /** @type {Program} */ (this.program);
    this.variant = variant;
    gl.useProgram(variant && variant.linked);
    if (!variant) return;

    const view = this.views ? Math.min(this.lastView, views - 1) : 0;
    const turned = !variant.multiview && variant.view !== view;
    if (turned) {
      variant.view = view;
      gl.uniform1ui(variant.viewId, view);
    }
    if (!turned && !(program.stale & variant.bit)) return;
    program.stale &= ~variant.bit;
    for (let i = 0; i < program.uniforms.length; i++) {
      const uniform = program.uniforms[i];
      if (uniform.stale & variant.bit || (turned && uniform.split)) uniform.send(variant);
      uniform.stale &= ~variant.bit;
    }
  }

  beforeDraw() {
    if (this.#inPerEye) throw failure('a perEye callback may only set uniforms. Draw after it.');
    const { program, variant } = this;
    if (!program || variant?.multiview === this.multiview) return;
    if (this.multiview && !program.multiview) {
      throw failure(
        `${program.name} is single-view, so it cannot draw in a multiview pass. Convert it with --views ${this.device.views}.`,
      );
    }
    this.#bind(program.variant(this.multiview));
  }

  /**
   * Takes the arguments of a `uniform…` call.
   * @param {UniformLocation} location
   * @param {Setter} setter
   * @param {boolean} transposed
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length 0 for the rest of `data`.
   */
  set(location, setter, transposed, data, offset, length) {
    const { uniform } = location;
    if (uniform.setter !== setter) uniform.allocate(setter, this.device.views);
    uniform.transposed = transposed;
    const start = (location.start = location.element * setter.components);
    const count = Math.min(length || data.length - offset, uniform.value.length - start);
    if (count <= 0) return;
    if (this.#recording >= 0 && count > location.recorded) this.#record(location, count);
    copyValues(data, offset, uniform.value, start, count);
    if (this.#recording >= 0) return;

    if (uniform.split) {
      for (let view = 0; view < uniform.viewValues.length; view++) location.keepFor(view, 0, count);
      if (!this.#inPerEye && !this.diverted && this.views && this.views.length > 1) this.#warnOfOneValue(uniform);
    }
    this.#send(location, count);
  }

  /**
   * Notes that a `perEye` callback sets these values. Earlier views did not, as happens when the app
   * skips a value that has not changed, so they keep what the uniform holds now.
   * @param {UniformLocation} location
   * @param {number} count
   */
  #record(location, count) {
    if (!location.recorded) this.recorded[this.#recordedCount++] = location;
    for (let view = 0; view < this.#recording; view++) location.keepFor(view, location.recorded, count);
    location.recorded = count;
  }

  /**
   * @param {UniformLocation} location
   * @param {number} count
   */
  #send(location, count) {
    const { uniform } = location;
    let stale = BOTH_VARIANTS;
    if (this.variant && this.program === uniform.program) {
      location.send(this.variant, count);
      stale ^= this.variant.bit;
    }
    uniform.stale |= stale;
    uniform.program.stale |= stale;
  }

  /**
   * @param {(view: any, index: number, data: any) => void} setUniforms
   * @param {unknown} data
   */
  perEye(setUniforms, data) {
    const { views, firstView, lastView, recorded } = this;
    if (!views || this.#inPerEye) throw failure('call perEye from the callback of render.');
    const several = firstView < lastView;
    if (several && this.diverted) this.#warnOfDiversion();
    this.#inPerEye = true;
    try {
      for (let view = firstView; view <= lastView; view++) {
        if (several) this.#recording = view;
        setUniforms(views[view], view, data);
        for (let i = 0; i < this.#recordedCount; i++) recorded[i].keepFor(view, 0, recorded[i].recorded);
      }
      for (let i = 0; i < this.#recordedCount; i++) {
        const location = recorded[i];
        this.#send(location, location.recorded);
        if (location.uniform.shared && this.#shouldWarn(location.uniform) && location.differs())
          this.#warnOfNoSplit(location.uniform);
      }
    } finally {
      while (this.#recordedCount) recorded[--this.#recordedCount].recorded = 0;
      this.#recording = -1;
      this.#inPerEye = false;
    }
  }

  /** @param {Uniform} uniform */
  #shouldWarn(uniform) {
    return this.device.check && !uniform.warned && uniform.program.multiview;
  }

  /** @param {Uniform} uniform */
  #warnOfNoSplit(uniform) {
    const { name, type } = uniform.info;
    const cure = isSampler(type)
      ? 'A sampler cannot be split: use one texture for both eyes.'
      : `Convert with --per-view ${rootName(name)}.`;
    this.#warnOf(
      uniform,
      'not-split',
      `differs between the eyes but was not split, so multiview draws one eye wrong. ${cure}`,
    );
  }

  /** @param {Uniform} uniform */
  #warnOfOneValue(uniform) {
    if (!this.#shouldWarn(uniform)) return;
    const cure = `Set it inside perEye, or convert with --shared ${rootName(uniform.info.name)}.`;
    this.#warnOf(
      uniform,
      'outside-per-eye',
      `was split but is set outside perEye, so every eye gets the same value. ${cure}`,
    );
  }

  /**
   * @param {Uniform} uniform
   * @param {string} code
   * @param {string} problem
   */
  #warnOf(uniform, code, problem) {
    uniform.warned = true;
    const { name } = uniform.info;
    this.device.warn({
      code,
      uniform: name,
      message: `glsl-multiview: "${name}" in ${uniform.program.name} ${problem}`,
    });
  }

  #warnOfDiversion() {
    if (this.#warnedOfDiversion || !this.device.check) return;
    this.#warnedOfDiversion = true;
    const message =
      'glsl-multiview: perEye ran with a framebuffer bound that holds one view, so multiview draws one eye wrong. Use createTarget.';
    this.device.warn({ code: 'single-view-framebuffer', message });
  }
}

/**
 * GL's sampler types lie in three runs of constants.
 * @param {GLenum} type
 */
function isSampler(type) {
  return (type >= 0x8b5e && type <= 0x8b62) || (type >= 0x8dc1 && type <= 0x8dc5) || (type >= 0x8dca && type <= 0x8dd7);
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
 */

/**
 * @typedef {object} Warning
 * @property {string} code `not-split`, `outside-per-eye` or `single-view-framebuffer`. More may be added.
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
 * @property {string} [source] The converted text. `#define` lines may be put in front of it.
 * @property {string} [default] The text, if there is no `source`.
 * @property {ManifestEntry | null} manifest Its entry in the manifest. Null if it was written for multiview by hand.
 * @property {string} [name] For messages.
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
  if (![1, 2, 3, 4].includes(options.views ?? 2)) throw failure('views must be 1 to 4.');
  hookedContexts.add(gl);
  return new Runtime(gl, options);
}

/** What `createMultiview` returns. */
class Runtime {
  #device;
  #passes;
  #removeHooks;
  #loop = new Loop();
  #listeners = new AbortController();
  /** @type {WeakMap<object, Program>} */
  #programs = new WeakMap();
  /** @type {Presentation | null} */
  #xr = null;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {MultiviewOptions} options
   */
  constructor(gl, options) {
    const device = (this.#device = new Device(gl, options));
    const router = new Router(device);
    this.#passes = new Passes(router);
    this.#removeHooks = installHooks(this.#passes, this.#programs);
    device.ready();

    const onLost = (/** @type {Event} */ event) => {
      // Without this the browser never restores the context.
      event.preventDefault();
      device.generation++;
      router.variant = null;
    };
    // Capturing listeners run before the app's, which may call the runtime.
    const listening = { signal: this.#listeners.signal, capture: true };
    gl.canvas.addEventListener('webglcontextlost', onLost, listening);
    gl.canvas.addEventListener('webglcontextrestored', () => this.#xr?.createLayer(), listening);
  }

  /**
   * The path that stereo frames take.
   * @returns {Path}
   */
  get path() {
    this.#device.ready();
    return this.#device.twoPass ? 'two-pass' : this.#device.bestPath;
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
   * Compiles and links converted shaders, or throws with the shader's name and line. Use the result
   * with `gl.useProgram`, `gl.getUniformLocation` and `gl.getAttribLocation`, by the original names.
   * @param {Shader} vertex
   * @param {Shader} fragment
   * @param {ProgramOptions} [options]
   * @returns {WebGLProgram}
   */
  createProgram(vertex, fragment, options = {}) {
    const program = new Program(this.#device, this.#programs, vertex, fragment, options);
    program.anyVariant();
    // An empty object, since apps keep their own properties on programs.
    const handle = {};
    this.#programs.set(handle, program);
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
    this.#xr = xr;
    this.#passes.layerTarget.dispose();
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
    return this.#passes.render(
      views,
      draw,
      isFrame ? this.#xr : null,
      /** @type {ArrayTarget | Surface | undefined} */ (target),
    );
  }

  /**
   * Runs the app's code for one eye's uniforms, for each eye that the pass draws. Call it from `draw`.
   * @template [View=XRView]
   * @template [Data=undefined]
   * @param {(view: View, index: number, data: Data) => void} setUniforms Calls `gl.uniform…` and perhaps `gl.useProgram`.
   * @param {Data} [data] Handed on, which saves making a closure for each object.
   */
  perEye(setUniforms, data) {
    this.#passes.router.perEye(setUniforms, data);
  }

  /**
   * Shows one colour attachment of a target on the canvas, with its views side by side.
   * @param {Target} target
   * @param {number} [attachment]
   */
  show(target, attachment = 0) {
    const { colorFormats, colorTextures, layers, generation } = /** @type {ArrayTarget} */ (target);
    if (this.#passes.router.views) throw failure('call show after render.');
    if (!colorFormats[attachment]) throw failure(`the target has no attachment ${attachment}.`);
    if (this.#device.ready() && generation === this.#device.generation)
      this.#passes.show(colorTextures[attachment], layers);
  }

  /** Stops the loop, frees the runtime's textures and puts the context back as it was. Delete programs first. */
  dispose() {
    if (this.#listeners.signal.aborted) return;
    this.#listeners.abort();
    this.#loop.callback = null;
    this.#present(null);
    this.#passes.dispose();
    this.#removeHooks();
    hookedContexts.delete(this.#device.context);
  }
}
