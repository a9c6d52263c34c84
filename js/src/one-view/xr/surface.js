import { ALL_VIEWS } from '../../runtime/device.js';
import { ArrayLayer } from '../../runtime/layer.js';
import { ArrayTarget } from '../../runtime/target.js';
import { Rectangle } from '../gl/pipeline.js';
import { native } from './layers.js';
import { Shown } from './shown.js';
import { StandIn } from './stand-in.js';
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { AppLayer } from './layers.js' */

const SAMPLES = 4;
const TRANSPARENT = new Float32Array(4);

/**
 * The app's layer, and the way from a multiview framebuffer to the display. Where the browser has projection
 * layers, a texture-array one is shown in place of the app's. Elsewhere both eyes are copied into the app's.
 */
export class Surface {
  /** Where the eyes are in the app's layer. */
  viewports = [new Rectangle(), new Rectangle()];
  /** The one view's. */
  viewport = new Rectangle();
  /** @type {any[]} What a projection layer's app is given for each eye, and for the one view, while ours is shown. */
  images = [];
  /** @type {ArrayTarget | null} */
  #target = null;
  /** @type {StandIn | null} */
  #standIn = null;
  #isOnePass = false;
  /** @type {WebGLFramebuffer | null} The multiview one, once this frame has bound it. */
  #multiview = null;
  #isCleared = false;
  #app;

  /**
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {WatchedContext} context
   */
  constructor(session, app, context) {
    this.context = context;
    this.layer = app.layer;
    this.#app = app;
    this.shown = new Shown(session, app, context, () => {
      if (!app.binding) this.#target = new ArrayTarget(context.device);
    });
  }

  get #shownArray() {
    return this.shown.isDirect ? this.shown.array : null;
  }

  /**
   * Gets ready for one pass, in the likeness of the framebuffer that the app drew into.
   * @param {Framebuffer} framebuffer
   * @param {boolean} isForced
   * @returns {string | null} Why one pass would be worse than two.
   */
  prepare(framebuffer, isForced) {
    if (this.shown.array || this.#target) return null;
    const { device, framebuffers } = this.context;
    const { gl } = device;
    const { binding, init, layer } = this.#app;
    if ([...framebuffer.textures.keys()].some((at) => at > gl.COLOR_ATTACHMENT0 && at <= gl.COLOR_ATTACHMENT15)) {
      return 'the app draws into the layer and other textures at once';
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer.actual);
    const [samples, depth, stencil, alpha] = [gl.SAMPLES, gl.DEPTH_BITS, gl.STENCIL_BITS, gl.ALPHA_BITS].map((name) =>
      gl.getParameter(name),
    );
    framebuffers.rebind();
    Object.assign(device, {
      depth: depth > 0,
      stencil: stencil > 0,
      wantedSamples: samples || (layer.antialias ? SAMPLES : 0),
    });
    if (samples > 1 && !device.samples && !isForced)
      return 'one pass would lose antialiasing, since the browser lacks OCULUS_multiview';

    const colorFormat = binding ? (init.colorFormat ?? gl.RGBA) : alpha ? gl.RGBA : gl.RGB;
    const sized = { [gl.RGBA]: gl.RGBA8, [gl.RGB]: gl.RGB8 }[/** @type {number} */ (colorFormat)] ?? colorFormat;
    this.shown.array = this.#createArrayLayer(colorFormat);
    if (!this.shown.array && binding) return 'the browser has no texture-array layers';
    if (!this.shown.array) this.#target = new ArrayTarget(device, { colorFormats: [sized] });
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
      return new ArrayLayer(device, this.shown.session, {
        colorFormat,
        scaleFactor,
        depthFormat: hidesDepth ? 0 : device.depthFormat,
      });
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
    const depthSizes = {
      depthStencilTextureWidth: hasDepth ? width : null,
      depthStencilTextureHeight: hasDepth ? height : null,
    };
    const image = {
      colorTexture: standIn.color,
      depthStencilTexture: hasDepth ? standIn.depth : null,
      motionVectorTexture: null,
      imageIndex: null,
      ...sizes,
      ...depthSizes,
    };
    this.images = [...viewports, this.viewport].map((viewport) => ({ ...image, viewport }));
    context.textures.noteImage(layer, image);
  }

  /** Whether the next frame can be drawn in one pass. It may first have to ask for the array layer. */
  makeReady() {
    this.shown.askForArray();
    return this.shown.array !== null || this.#target !== null;
  }

  /** Whether this frame can. */
  get isReady() {
    return this.shown.isDirect || this.#target !== null;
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
      else if (!this.shown.isDirect)
        viewports[eye].copy(native.getViewSubImage.call(binding, layer, views[eye]).viewport);
    }
    const array = this.#shownArray;
    const isAlike = array ? array.fetch(views) : true;
    if (array) viewport.copy(array.images[0].viewport);
    else viewport.set(0, 0, viewports[0].width, viewports[0].height);
    if (!isAlike || viewports[0].width !== viewports[1].width || viewports[0].height !== viewports[1].height)
      return 'the eyes differ in size';
    return viewports[0].holds(viewports[1]) ? 'the eyes share their pixels' : null;
  }

  /** @param {boolean} isOnePass */
  begin(isOnePass) {
    this.#isOnePass = isOnePass;
    this.#multiview = null;
    this.#isCleared = false;
    this.context.framebuffers.sendLayerTo(isOnePass || this.shown.isDirect ? this : null);
  }

  /** Binds what stands for the layer. That is put off until the app draws there, so that its shadow passes come first. */
  bind() {
    const { device, copier } = this.context;
    if (!this.#isOnePass) this.#standIn?.bind();
    else if (this.#multiview) device.gl.bindFramebuffer(device.gl.DRAW_FRAMEBUFFER, this.#multiview);
    else this.#multiview = this.#bindMultiview();
    if (!this.#isCleared) copier.clear(clearToNothing);
    this.#isCleared = true;
  }

  #bindMultiview() {
    if (this.#shownArray) return this.#shownArray.bind(ALL_VIEWS, 2);
    const target = /** @type {ArrayTarget} */ (this.#target);
    target.resize(this.viewport.width, this.viewport.height, 2);
    return target.bind(ALL_VIEWS);
  }

  /** Takes what was drawn to the display. */
  end() {
    const { framebuffers } = this.context;
    const array = this.#shownArray;
    if (this.#multiview) {
      this.bind();
      (array?.target ?? this.#target)?.discardDepth();
    }
    framebuffers.sendLayerTo(null);
    if (!this.#isCleared) return;
    if (!array) this.#copyToAppLayer();
    else if (!this.#isOnePass) for (let eye = 0; eye < 2; eye++) this.#copyFromStandIn(array, eye);
    framebuffers.rebind();
  }

  #copyToAppLayer() {
    const { copier } = this.context;
    const texture = /** @type {ArrayTarget} */ (this.#target).colorTextures[0];
    const framebuffer = this.shown.framebuffer?.actual ?? null;
    const { 0: left, 1: right } = this.viewports;
    const isSideBySide = right.x === left.x + left.width && right.y === left.y;
    copier.copy(texture, 0, framebuffer, left, isSideBySide ? 2 : 1);
    if (!isSideBySide) copier.copy(texture, 1, framebuffer, right);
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
    const array = this.#shownArray;
    if (array) return { framebuffer: array.bind(eye, 2), viewport: array.images[eye].viewport };
    const framebuffer = this.shown.framebuffer ?? this.context.framebuffers.lastOfLayer;
    return framebuffer && framebuffer.layer === this.layer
      ? { framebuffer: framebuffer.actual, viewport: this.viewports[eye] }
      : null;
  }

  dispose() {
    this.shown.dispose();
    if (!this.shown.isAlive) return;
    this.#target?.dispose();
    this.#standIn?.dispose();
  }
}

/**
 * As a browser clears a layer before each frame.
 * @param {WebGL2RenderingContext} gl
 */
function clearToNothing(gl) {
  gl.clearBufferfv(gl.COLOR, 0, TRANSPARENT);
  gl.clearBufferfi(gl.DEPTH_STENCIL, 0, 1, 0);
}
