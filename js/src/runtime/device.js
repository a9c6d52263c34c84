import { Hooks } from './hooks.js';
/** @import { MultiviewOptions, Path, Warning } from './index.js' */

/** A WebGL2 context, what it can do, and whether it is alive. */
export class Device {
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
export const ALL_VIEWS = -1;

/**
 * An error that says where it came from.
 * @param {string} message
 */
export function failure(message) {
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
