import { ALL_VIEWS } from '../../runtime/device.js';
import { ArrayLayer } from '../../runtime/layer.js';
import { ArrayTarget } from '../../runtime/target.js';
import { Rectangle } from '../gl/pipeline.js';
import { native } from './layers.js';
import { StandIn } from './stand-in.js';
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { AppLayer, Layers } from './layers.js' */

/** What the app may change on its layer at any time. */
const SETTINGS = ['fixedFoveation', 'blendTextureSourceAlpha', 'opacity', 'forceMonoPresentation'];
const SAMPLES = 4;
/** @type {readonly never[]} */
const NO_LAYERS = Object.freeze([]);

/**
 * The app's layer, and the way from a multiview framebuffer to the display. Where the browser has projection
 * layers, a texture-array one is shown in place of the app's. Elsewhere both eyes are copied into the app's.
 */
export class Surface {
  /** Where the eyes are in the app's layer. */
  viewports = [new Rectangle(), new Rectangle()];
  /** The one view's. */
  viewport = new Rectangle();
  /** The browser is showing, or has been told to show, something other than the app's layer. */
  isSubstituted = false;
  /** In this frame the array layer is shown. */
  isDirect = false;
  /** @type {Layers} */
  appState = {};
  /** @type {any[]} What a projection layer's app is given for each eye, and for the one view, while `isDirect`. */
  images = [];
  /** @type {Framebuffer | null} One that has the layer's own pixels. */
  #framebuffer = null;
  /** @type {ArrayLayer | null} */
  #array = null;
  /** @type {ArrayTarget | null} */
  #target = null;
  /** @type {StandIn | null} */
  #standIn = null;
  /** @type {XRWebGLLayer | null} The `XRWebGLLayer` that is shown when the array layer is not. */
  #baseLayer = null;
  #wantsArray = false;
  #isOnePass = false;
  /** @type {WebGLFramebuffer | null} The multiview one, once this frame has bound it. */
  #multiview = null;
  #generation;
  #app;

  /**
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {WatchedContext} context
   */
  constructor(session, app, context) {
    this.session = session;
    this.context = context;
    this.layer = app.layer;
    this.#app = app;
    this.#generation = context.device.generation;
    if (app.binding) return;
    this.#baseLayer = app.layer;
    this.#framebuffer = context.framebuffers.register.get(app.layer.framebuffer);
    this.#framebuffer.layer = app.layer;
  }

  /** A layer dies with its context. */
  get isAlive() {
    const { device } = this.context;
    return device.generation === this.#generation && !device.gl.isContextLost();
  }

  /** @param {Layers} state What the app has just asked to show. It has this layer in it, and replaces what we asked for. */
  appShows({ baseLayer = null, layers = NO_LAYERS }) {
    this.appState = { baseLayer, layers: Object.freeze(layers) };
    this.#wantsArray = false;
    if (baseLayer && this.#framebuffer) this.#useBaseLayer(baseLayer);
  }

  /** @returns {boolean} Whether this frame shows the layer, or ours in its place. A new render state may take a frame. */
  checkShown() {
    const state = this.session.renderState;
    const layers = native.layers?.call(state);
    const showsBase = this.#baseLayer !== null && native.baseLayer.call(state) === this.#baseLayer;
    this.isDirect = !showsBase && this.#array !== null && Boolean(layers?.includes(this.#array.layer));
    this.isSubstituted = this.isDirect || this.#wantsArray || (this.#baseLayer ?? this.layer) !== this.layer;
    return this.isDirect || showsBase || Boolean(layers?.includes(this.layer));
  }

  /**
   * Gets ready for one pass, in the likeness of the framebuffer that the app drew into.
   * @param {Framebuffer} framebuffer
   * @param {boolean} isForced
   * @returns {string | null} Why one pass would be worse than two.
   */
  prepare(framebuffer, isForced) {
    if (this.#array || this.#target) return null;
    const { device, framebuffers } = this.context;
    const { gl } = device;
    const { binding, init, layer } = this.#app;
    if ([...framebuffer.textures.keys()].some((at) => at > gl.COLOR_ATTACHMENT0 && at <= gl.COLOR_ATTACHMENT15)) {
      return 'the app draws into the layer and other textures at once';
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer.actual);
    const [samples, depth, stencil, alpha] = [gl.SAMPLES, gl.DEPTH_BITS, gl.STENCIL_BITS, gl.ALPHA_BITS].map((name) => gl.getParameter(name));
    framebuffers.rebind();
    Object.assign(device, { depth: depth > 0, stencil: stencil > 0, wantedSamples: samples || (layer.antialias ? SAMPLES : 0) });
    if (samples > 1 && !device.samples && !isForced) return 'one pass would lose antialiasing, since the browser lacks OCULUS_multiview';

    const colorFormat = binding ? (init.colorFormat ?? gl.RGBA) : alpha ? gl.RGBA : gl.RGB;
    const sized = { [gl.RGBA]: gl.RGBA8, [gl.RGB]: gl.RGB8 }[/** @type {number} */ (colorFormat)] ?? colorFormat;
    this.#array = this.#createArrayLayer(colorFormat);
    if (!this.#array && binding) return 'the browser has no texture-array layers';
    if (!this.#array) this.#target = new ArrayTarget(device, { colorFormats: [sized] });
    else this.#createStandIn(sized);
    return null;
  }

  /** @param {GLenum} colorFormat */
  #createArrayLayer(colorFormat) {
    const { binding, init } = this.#app;
    const { device } = this.context;
    // The compositor gets the depth only if it got the app's.
    const hidesDepth = binding ? init.depthFormat === 0 : init.ignoreDepthValues;
    const scaleFactor = (binding ? init.scaleFactor : init.framebufferScaleFactor) ?? 1;
    try {
      return new ArrayLayer(device, this.session, { colorFormat, scaleFactor, depthFormat: hidesDepth ? 0 : device.depthFormat });
    } catch {
      return null;
    }
  }

  /** @param {GLenum} colorFormat */
  #createStandIn(colorFormat) {
    const { layer, context, viewports } = this;
    const width = Math.max(layer.framebufferWidth ?? layer.textureWidth, viewports[1].x + viewports[1].width);
    const height = Math.max(layer.framebufferHeight ?? layer.textureHeight, viewports[1].y + viewports[1].height);
    const standIn = (this.#standIn = new StandIn(context, width, height, colorFormat));
    const hasDepth = this.#app.init.depthFormat !== 0;
    const sizes = { colorTextureWidth: width, colorTextureHeight: height, textureWidth: width, textureHeight: height };
    const depthSizes = { depthStencilTextureWidth: hasDepth ? width : null, depthStencilTextureHeight: hasDepth ? height : null };
    const image = { colorTexture: standIn.color, depthStencilTexture: hasDepth ? standIn.depth : null, motionVectorTexture: null, imageIndex: null, ...sizes, ...depthSizes };
    this.images = [...viewports, this.viewport].map((viewport) => ({ ...image, viewport }));
    this.noteImage(image);
  }

  /** @param {{ colorTexture: WebGLTexture, depthStencilTexture?: WebGLTexture | null }} image One of a projection layer's. */
  noteImage({ colorTexture, depthStencilTexture }) {
    const { register } = this.context.textures;
    if (colorTexture) register.get(colorTexture).layer = this.layer;
    if (depthStencilTexture) register.get(depthStencilTexture).layer = this.layer;
  }

  /** Whether the next frame can be drawn in one pass. It may first have to ask for the array layer. */
  makeReady() {
    if (this.#array && !this.#wantsArray) this.#show(true);
    return this.#array !== null || this.#target !== null;
  }

  /** Whether this frame can. */
  get isReady() {
    return this.isDirect || this.#target !== null;
  }

  /** Two passes are quickest in the app's own layer. */
  giveBack() {
    if (this.#wantsArray) this.#show(false);
  }

  /** @param {boolean} array */
  #show(array) {
    this.#wantsArray = array;
    this.isSubstituted = true;
    // After the frame, so that what was drawn in it is shown by the layer that it was drawn into.
    queueMicrotask(() => {
      if (this.#wantsArray !== array) return;
      try {
        native.updateRenderState.call(this.session, array ? this.#stateWithArray() : this.#stateOfApp());
      } catch {
        // The session has ended, or will not show the array layer.
        this.#wantsArray = false;
        if (array) this.#doWithoutArray();
      }
    });
  }

  #stateWithArray() {
    const ours = this.#array?.layer;
    const { baseLayer, layers = [] } = this.appState;
    return { layers: baseLayer ? [ours] : layers.map((layer) => (layer === this.layer ? ours : layer)) };
  }

  #stateOfApp() {
    const { baseLayer, layers } = this.appState;
    if (!baseLayer) return { layers };
    // Nothing promises that a base layer which has been replaced can be shown again, so one like it is.
    if (this.isAlive) this.#useBaseLayer(new XRWebGLLayer(this.session, this.#app.context, this.#app.init));
    return { baseLayer: this.#baseLayer };
  }

  /** @param {XRWebGLLayer} layer */
  #useBaseLayer(layer) {
    this.#baseLayer = layer;
    /** @type {Framebuffer} */ (this.#framebuffer).actual = layer.framebuffer;
    this.context.framebuffers.rebind();
  }

  #doWithoutArray() {
    this.#array = null;
    if (!this.#app.binding) this.#target = new ArrayTarget(this.context.device);
  }

  /** Passes on the app's foveation and the like. */
  copySettings() {
    /** @type {any} */
    const shown = this.isDirect ? this.#array?.layer : (this.#baseLayer ?? this.layer);
    for (let i = 0; shown !== this.layer && i < SETTINGS.length; i++) {
      const value = this.layer[SETTINGS[i]];
      if (value !== undefined && value !== null && value !== shown[SETTINGS[i]]) shown[SETTINGS[i]] = value;
    }
  }

  /**
   * Gets this frame's images and viewports.
   * @param {readonly XRView[]} views
   * @returns {string | null} Why one pass cannot draw them.
   */
  fetch(views) {
    const { viewports, viewport } = this;
    const { binding, layer } = this.#app;
    for (let eye = 0; eye < 2; eye++) {
      if (!binding) viewports[eye].copy(native.getViewport.call(layer, views[eye]));
      if (!binding || this.isDirect) continue;
      const image = native.getViewSubImage.call(binding, layer, views[eye]);
      viewports[eye].copy(image.viewport);
      this.noteImage(image);
    }
    const array = this.isDirect ? this.#array : null;
    const isAlike = array ? array.fetch(views) : true;
    if (array) viewport.copy(array.images[0].viewport);
    else viewport.set(0, 0, viewports[0].width, viewports[0].height);
    if (!isAlike || viewports[0].width !== viewports[1].width || viewports[0].height !== viewports[1].height) return 'the eyes differ in size';
    return viewports[0].holds(viewports[1]) ? 'the eyes share their pixels' : null;
  }

  /** @param {boolean} isOnePass */
  begin(isOnePass) {
    this.#isOnePass = isOnePass;
    this.#multiview = null;
    this.#isCleared = false;
    this.context.framebuffers.sendLayerTo(isOnePass || this.isDirect ? this : null);
  }

  #isCleared = false;

  /** Binds what stands for the layer. That is put off until the app draws there, so that its shadow passes come first. */
  bind() {
    const { device, pipeline, copier } = this.context;
    if (!this.#isOnePass) this.#standIn?.bind();
    else if (this.#multiview) device.gl.bindFramebuffer(device.gl.DRAW_FRAMEBUFFER, this.#multiview);
    else this.#multiview = this.#bindMultiview();
    if (!this.#isCleared) pipeline.clearToNothing(copier);
    this.#isCleared = true;
  }

  #bindMultiview() {
    if (this.isDirect) return /** @type {ArrayLayer} */ (this.#array).bind(ALL_VIEWS, 2);
    const target = /** @type {ArrayTarget} */ (this.#target);
    target.resize(this.viewport.width, this.viewport.height, 2);
    return target.bind(ALL_VIEWS);
  }

  /** Takes what was drawn to the display. */
  end() {
    const { framebuffers, copier } = this.context;
    const array = this.isDirect ? this.#array : null;
    if (this.#multiview) {
      this.bind();
      (array?.target ?? this.#target)?.discardDepth();
    }
    framebuffers.sendLayerTo(null);
    if (!this.#isCleared) return;
    for (let eye = 0; eye < 2; eye++) {
      if (!array) copier.copy(/** @type {ArrayTarget} */ (this.#target).colorTextures[0], eye, this.#framebuffer?.actual ?? null, this.viewports[eye]);
      else if (!this.#isOnePass) this.#copyFromStandIn(array, eye);
    }
    framebuffers.rebind();
  }

  /**
   * @param {ArrayLayer} array
   * @param {number} eye
   */
  #copyFromStandIn(array, eye) {
    array.bind(eye, 2);
    this.#standIn?.copy(this.viewports[eye], array.images[eye].viewport);
  }

  /**
   * Where to draw over one eye's finished picture. The caller gives GL the app's bindings again.
   * @param {number} eye
   * @returns {{ framebuffer: WebGLFramebuffer | null, viewport: XRViewport } | null}
   */
  finishedPicture(eye) {
    const array = this.isDirect ? this.#array : null;
    if (array) return { framebuffer: array.bind(eye, 2), viewport: array.images[eye].viewport };
    const framebuffer = this.#framebuffer ?? this.context.framebuffers.lastOfLayer;
    return framebuffer && framebuffer.layer === this.layer ? { framebuffer: framebuffer.actual, viewport: this.viewports[eye] } : null;
  }

  dispose() {
    this.isSubstituted = this.#wantsArray = false;
    if (!this.isAlive) return;
    if (this.#framebuffer) this.#useBaseLayer(this.layer);
    this.#target?.dispose();
    this.#standIn?.dispose();
    this.#array?.target.dispose();
    this.#array?.layer.destroy();
  }
}
