import { ArrayLayer } from './layer.js';
/** @import { Device } from './device.js' */
/** @import { SessionOptions } from './index.js' */

/** An XR session, and the layer that it shows. */
export class Presentation {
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
