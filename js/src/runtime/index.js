import { ConvertedProgram } from './converted.js';
import { Device, failure } from './device.js';
import { Eyes } from './eyes.js';
import { hookLinking } from './linking.js';
import { Loop } from './loop.js';
import { Passes } from './passes.js';
import { Presentation } from './presentation.js';
import { hookQuestions } from './questions.js';
import { ArrayTarget } from './target.js';
import { ProgramRouter } from './programs/router.js';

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
