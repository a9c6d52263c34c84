import { Copier } from './copier.js';
import { ALL_VIEWS, failure } from './device.js';
import { REDIRECT } from './hooks.js';
import { Rectangle } from './rectangle.js';
import { ArrayTarget } from './target.js';
/** @import { Draw, Surface, Viewport } from './index.js' */
/** @import { Presentation } from './presentation.js' */
/** @import { Eyes } from './eyes.js' */
/** @import { ArrayLayer } from './layer.js' */

/** Two passes check uniforms once in this many renders. A prime, to reach each render of a frame in turn. */
const CHECK_INTERVAL = 61;

/** Runs the app's draw callback once for all views or once for each, into the right framebuffer. */
export class Passes {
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
