import { Copier } from './copier.js';
import { ALL_VIEWS, failure } from './device.js';
import { ArrayTarget } from './target.js';
/** @import { Draw, Surface, Viewport } from './index.js' */
/** @import { Presentation } from './presentation.js' */
/** @import { Router } from './router.js' */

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
export class Passes {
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
