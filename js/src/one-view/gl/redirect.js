import { REDIRECT } from '../../runtime/hooks.js';
import { intercept } from './hooks.js';
/** @import { Interruption } from '../../platform/self-test.js' */
/** @import { ProgramRouter } from '../../runtime/programs/router.js' */
/** @import { Framebuffer, Framebuffers } from './framebuffers.js' */
/** @import { Pipeline } from './pipeline.js' */

/**
 * Decides what becomes of each call that writes or reads pixels, for one frame. False drops the call.
 * @typedef {object} Pass
 * @property {boolean} isMultiview
 * @property {(call: string, ...args: any[]) => boolean} onDraw
 * @property {(mask: number, values: Float32Array) => boolean} onClear The values are colour, depth and stencil.
 * @property {(from: Framebuffer, to: Framebuffer | null, isWhole: boolean) => boolean} onCopy `to` is null for a read.
 * @property {(cause: Interruption) => void} onInterruption A flush, or an upload that could not be held back.
 */

/**
 * Takes the place of the app's layer.
 * @typedef {object} Target
 * @property {() => boolean} bindForDrawing False if this frame has nothing to draw into.
 * @property {(binding: GLenum) => boolean} bindForCopying
 */

const ATTACHING = 'framebufferTexture2D framebufferTextureLayer framebufferRenderbuffer';

/**
 * Hands the calls of a frame to its pass, and sends what the app draws into its layer to a target of ours.
 * The target is bound only for a draw or a clear, so the app can still attach to its own object.
 */
export class Redirect {
  /** @type {object | null} The app's XR layer, during a frame. */
  layer = null;
  /** Whether the app's draw framebuffer leads to that layer. */
  drawsToLayer = false;
  /** Transform feedback is running, under which GL refuses a multiview draw and a change of program. */
  hasFeedback = false;
  /** @type {unknown} What the pass has thrown. It is not the app's to handle. */
  failure = null;
  /** @type {Pass | null} */
  #pass = null;
  /** @type {Target | null} */
  #target = null;
  #isTargetBound = false;
  /** GL has something bound that the app did not bind. */
  #isDisplaced = false;
  #clearValues = new Float32Array(6);
  #gl;
  #router;
  #framebuffers;

  /**
   * @param {ProgramRouter} router
   * @param {Framebuffers} framebuffers
   * @param {Pipeline} pipeline
   */
  constructor(router, framebuffers, pipeline) {
    const { device } = router;
    this.#gl = device.gl;
    this.#router = router;
    this.#framebuffers = framebuffers;
    this.#hookBindings();
    this.#hookClears(pipeline);
    this.#hookCopies();
    intercept(device, 'flush finish fenceSync', () => this.interrupt('flush'));
    intercept(device, 'beginTransformFeedback', () => {
      this.hasFeedback = true;
      this.update();
      router.bindForDraw();
    });
    intercept(device, 'endTransformFeedback', () => {
      this.hasFeedback = false;
      this.update();
    });
  }

  /**
   * @param {object} layer
   * @param {Pass} pass
   * @param {Target | null} target Null leaves the draws in the layer itself.
   */
  beginFrame(layer, pass, target) {
    this.layer = layer;
    this.#pass = pass;
    this.#target = target;
    this.#router.beforeDraw = this.#beforeDraw;
    this.failure = null;
    this.update();
  }

  endFrame() {
    this.layer = this.#pass = this.#target = null;
    this.#router.beforeDraw = allow;
    this.update();
    this.restoreBindings();
  }

  /** @type {(call: string, ...args: any[]) => boolean} The arguments are spelled out, since a list would be allocated. */
  #beforeDraw = (call, a, b, c, d, e, f, g, h, i, j, k, l, m) => {
    try {
      return /** @type {Pass} */ (this.#pass).onDraw(call, a, b, c, d, e, f, g, h, i, j, k, l, m);
    } catch (error) {
      this.failure = error;
      return !this.#router.multiview;
    }
  };

  /**
   * @param {number} mask
   * @param {Float32Array} values
   */
  #beforeClear(mask, values) {
    try {
      return this.#pass?.onClear(mask, values);
    } catch (error) {
      this.failure = error;
      return true;
    }
  }

  /** Call it when the app's draw framebuffer has changed. */
  update() {
    this.drawsToLayer = this.layer !== null && this.#framebuffers.draw.layer === this.layer;
    this.#router.multiview = this.drawsToLayer && !this.hasFeedback && Boolean(this.#pass?.isMultiview);
  }

  /**
   * Call it before a draw or a clear into the layer.
   * @returns {boolean} False if there is nowhere to draw.
   */
  bindTarget() {
    if (this.#isTargetBound || !this.#target) return true;
    this.#isDisplaced = true;
    return (this.#isTargetBound = this.#target.bindForDrawing());
  }

  /** Call it after binding a framebuffer of our own. */
  noteDisplaced() {
    this.#isDisplaced = true;
    this.#isTargetBound = false;
  }

  /** Gives GL the app's bindings again. */
  restoreBindings() {
    const gl = this.#gl;
    if (!this.#isDisplaced) return;
    this.#isDisplaced = this.#isTargetBound = false;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.#framebuffers.draw.handle);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.#framebuffers.read.handle);
  }

  /** @param {Interruption} cause */
  interrupt(cause) {
    this.#pass?.onInterruption(cause);
  }

  /** @param {Framebuffer} framebuffer */
  #isRedirected(framebuffer) {
    return this.#target !== null && framebuffer.layer === this.layer;
  }

  #hookBindings() {
    const { device } = this.#router;
    const { gl } = device;
    const framebuffers = this.#framebuffers;
    const bound = (/** @type {GLenum} */ target) =>
      target === gl.READ_FRAMEBUFFER ? framebuffers.read : framebuffers.draw;
    device.hooks.add(REDIRECT, {
      bindFramebuffer: (next) => (target, handle) => {
        const framebuffer =
          this.#isTargetBound && handle instanceof WebGLFramebuffer && framebuffers.records.get(handle);
        if (!framebuffer || !this.#isRedirected(framebuffer) || target === gl.READ_FRAMEBUFFER) {
          if (target !== gl.READ_FRAMEBUFFER) this.#isTargetBound = false;
          return next(target, handle);
        }
        // A tiled GPU may write out its tiles on a change of framebuffer, so the target stays bound.
        if (target === gl.FRAMEBUFFER) next(gl.READ_FRAMEBUFFER, handle);
        framebuffers.noteBinding(gl.DRAW_FRAMEBUFFER, framebuffer);
      },
      getParameter: (next) => (name) => {
        if (this.#isDisplaced && name === gl.DRAW_FRAMEBUFFER_BINDING) return framebuffers.draw.handle;
        return this.#isDisplaced && name === gl.READ_FRAMEBUFFER_BINDING ? framebuffers.read.handle : next(name);
      },
      // The browser calls a layer that it does not show incomplete.
      checkFramebufferStatus: (next) => (target) =>
        this.#isRedirected(bound(target)) ? gl.FRAMEBUFFER_COMPLETE : (this.restoreBindings(), next(target)),
    });
    const restore = () => this.restoreBindings();
    intercept(device, `${ATTACHING} deleteFramebuffer getFramebufferAttachmentParameter drawBuffers`, restore);
    device.hooks.onExtension((extension) => {
      if (extension.framebufferTexture2DMultisampleEXT)
        intercept(device, 'framebufferTexture2DMultisampleEXT', restore, extension);
    });
    intercept(device, 'invalidateFramebuffer invalidateSubFramebuffer', (target) => !this.#isRedirected(bound(target)));
  }

  /** @param {Pipeline} pipeline */
  #hookClears(pipeline) {
    const { device } = this.#router;
    const { gl } = device;
    const values = this.#clearValues;
    intercept(device, 'clear', (mask) => this.#beforeClear(mask, pipeline.clearValues));
    intercept(device, 'clearBufferfv clearBufferiv clearBufferuiv', (buffer, index, data, from = 0) => {
      if (buffer === gl.COLOR) for (let i = 0; i < 4; i++) values[i] = data[from + i];
      else values[buffer === gl.DEPTH ? 4 : 5] = data[from];
      const other = buffer === gl.DEPTH ? gl.DEPTH_BUFFER_BIT : gl.STENCIL_BUFFER_BIT;
      return this.#beforeClear(index ? 0 : buffer === gl.COLOR ? gl.COLOR_BUFFER_BIT : other, values);
    });
    intercept(device, 'clearBufferfi', (buffer, index, depth, stencil) => {
      values[4] = depth;
      values[5] = stencil;
      return this.#beforeClear(gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT, values);
    });
  }

  #hookCopies() {
    const { device } = this.#router;
    const framebuffers = this.#framebuffers;
    intercept(device, 'readPixels copyTexImage2D copyTexSubImage2D copyTexSubImage3D', () =>
      this.#beforeCopy(null, false),
    );
    intercept(device, 'blitFramebuffer', (x0, y0, x1, y1, toX0, toY0, toX1, toY1) => {
      const { read, draw } = framebuffers;
      // What it would resolve was drawn into the target already.
      if (read.isResolved && this.#isRedirected(read) && this.#isRedirected(draw)) return false;
      return this.#beforeCopy(draw, !x0 && !y0 && !toX0 && !toY0 && x1 === toX1 && y1 === toY1);
    });
  }

  /**
   * @param {Framebuffer | null} to
   * @param {boolean} isWhole
   */
  #beforeCopy(to, isWhole) {
    const { read } = this.#framebuffers;
    const [readsTarget, writesTarget] = [this.#isRedirected(read), to !== null && this.#isRedirected(to)];
    if (!this.#pass) return true;
    if (!this.#pass.onCopy(read, to, isWhole)) return false;
    if (to) this.restoreBindings();
    if (readsTarget || writesTarget) this.noteDisplaced();
    if (readsTarget && !this.#target?.bindForCopying(this.#gl.READ_FRAMEBUFFER)) return false;
    return !writesTarget || Boolean(this.#target?.bindForCopying(this.#gl.DRAW_FRAMEBUFFER));
  }

  reset() {
    this.#isDisplaced = this.#isTargetBound = this.hasFeedback = false;
  }
}

const allow = () => true;
