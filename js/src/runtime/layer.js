import { ALL_VIEWS } from './device.js';
import { ArrayTarget } from './target.js';
/** @import { Device } from './device.js' */

/** A texture-array projection layer, and the framebuffers that draw straight into it. */
export class ArrayLayer {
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
