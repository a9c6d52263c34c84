import { describeKind } from '../../platform/self-test.js';
import { ALL_VIEWS } from '../../runtime/device.js';
import { Rectangle } from '../../runtime/rectangle.js';
import { formatOfBaseLayer, formatOfFramebuffer } from './format.js';
import { LayerSwitch } from './layer-switch.js';
import { Targets } from './targets.js';
import { ViewportScale } from './viewport-scale.js';
import { Viewports } from './viewports.js';
/** @import { Interruption, SelfTest, TargetResult } from '../../platform/self-test.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { Format } from './format.js' */
/** @import { AppLayer } from './layers.js' */

/** As a browser clears a layer before each frame: colour, depth and stencil. */
const BLANK = Float32Array.of(0, 0, 0, 0, 1, 0);
const SAMPLES = 4;

/**
 * The app's layer, and the way from what a frame draws to the display. Where the browser has projection layers,
 * a texture-array one is shown in place of the app's. Elsewhere both eyes are copied into the app's.
 *
 * Nothing is fetched, bound or cleared until the app does so itself: asking for a layer's image submits the frame,
 * and fixes its viewport scale.
 */
export class Output {
  viewports = new Viewports();
  scale = new ViewportScale();
  /** @type {TargetResult | null} What the self-test found of the kind of target in use. */
  selfTest = null;
  /** @type {readonly Interruption[]} */
  losesPassOn = [];
  /** @type {string | null} Why one pass cannot be drawn, found in the course of a frame. */
  obstacle = null;
  isPreparing = false;
  /** The app has drawn into its layer in this frame, or cleared it. */
  hasDrawn = false;
  /** A target of ours has been bound and cleared in this frame. */
  hasBegunPass = false;
  /** @type {Targets | null} */
  #targets = null;
  /** @type {Format | null} */
  #baseFormat = null;
  #color = 0;
  #showsArrays = true;
  #isInFrame = false;
  #isOnePass = false;
  #hasViewports = false;
  #hasImages = false;
  /** @type {WebGLFramebuffer | null} The multiview one, once this frame has attached it. */
  #multiview = null;
  /** @type {WebGLFramebuffer | null} The one through which the app draws into its layer. */
  #framebuffer = null;
  #clearValues = BLANK.slice();
  /** @type {any[]} What the app is given for each eye, for each view of one pass, and for any other view. */
  #images;
  #generation;
  #session;
  #app;
  #getViews;

  /**
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {WatchedContext} context
   * @param {() => readonly XRView[] | null} getViews The running frame's real ones.
   */
  constructor(session, app, context, getViews) {
    this.context = context;
    this.layer = app.layer;
    this.layers = new LayerSwitch(session, app, () => {
      this.#showsArrays = false;
      this.release();
    });
    this.#session = session;
    this.#app = app;
    this.#getViews = getViews;
    this.#generation = context.device.generation;
    const { eyes, first, second } = this.viewports;
    const { textureWidth, textureHeight } = app.layer;
    const sizes = { textureWidth, textureHeight, colorTextureWidth: textureWidth, colorTextureHeight: textureHeight };
    const rest = { colorTexture: null, depthStencilTexture: null, motionVectorTexture: null, imageIndex: null };
    this.#images = [...eyes, first, second, new Rectangle()].map((viewport) => ({ viewport, ...sizes, ...rest }));
    if (!app.binding) context.framebuffers.records.get(app.layer.framebuffer).layer = app.layer;
  }

  /** A layer dies with its context. */
  get isAlive() {
    const { device } = this.context;
    return device.generation === this.#generation && !device.gl.isContextLost();
  }

  /** Whether this frame can be drawn in one pass. */
  get isReady() {
    return this.#targets !== null && (!this.#targets.layer || this.#shownArray !== null);
  }

  get #shownArray() {
    return this.layers.shownSubstitute ? (this.#targets?.layer ?? null) : null;
  }

  /**
   * Gives the targets the format of the framebuffer that the app drew into.
   * @param {Framebuffer} framebuffer
   * @param {SelfTest} selfTest
   * @param {boolean} isForced
   * @returns {string | null} Why one pass would be worse than two.
   */
  chooseFormat(framebuffer, selfTest, isForced) {
    if (this.#targets || this.isPreparing) return null;
    const { device } = this.context;
    const { gl } = device;
    if (!this.#showsArrays && this.#app.binding) return 'the browser has no texture-array layers';
    if ([...framebuffer.attachments.keys()].some((at) => at > gl.COLOR_ATTACHMENT0 && at <= gl.COLOR_ATTACHMENT15))
      return 'the app draws into the layer and other textures at once';
    const base = this.#baseFormat;
    const { samples, depth, stencil, color } =
      base && !framebuffer.isResolved ? base : formatOfFramebuffer(device, framebuffer, this.#app, base);
    Object.assign(device, { depth, stencil, wantedSamples: samples > 1 || this.layer.antialias ? SAMPLES : 0 });
    this.#color = color;
    if (samples > 1 && !device.samples && !isForced)
      return 'one pass would lose antialiasing, since the browser lacks OCULUS_multiview';
    const result = selfTest.targets.find((it) => it.samples === device.samples && it.stencil === stencil);
    if (!result) return 'the self-test could not run';
    this.selfTest = result;
    this.losesPassOn = result.losesPassOn;
    const failure = result.failure ?? (result.losesPassOn.includes('buffer') ? 'a buffer upload loses the pass' : null);
    return failure && !isForced ? `the device failed the self-test with ${describeKind(result)}: ${failure}` : null;
  }

  /** @returns {boolean} Whether the targets are there. If not, they are made between frames. */
  prepare() {
    if (this.#targets || this.isPreparing) return !this.isPreparing;
    this.isPreparing = true;
    setTimeout(() => {
      if (this.isPreparing && this.isAlive) this.#createTargets();
      this.isPreparing = false;
    });
    return false;
  }

  #createTargets() {
    const { copier, textures } = this.context;
    const targets = new Targets(this.context, this.#showsArrays ? this.#session : null, this.#app, this.#color);
    this.#showsArrays = targets.layer !== null;
    if (!targets.layer && this.#app.binding) return;
    this.#targets = targets;
    if (targets.layer) this.scale.add(targets.layer.layer);
    else copier.prepare();
    const [colorTexture, depthStencilTexture] = targets.placeholders;
    for (const image of this.#images)
      textures.noteImage(this.layer, Object.assign(image, { colorTexture, depthStencilTexture }));
  }

  /** @param {boolean} isOnePass Whether the next frames will be. If not, they are drawn into the app's own layer. */
  showFor(isOnePass) {
    this.layers.show(isOnePass ? (this.#targets?.layer?.layer ?? null) : null);
  }

  /** Frees the targets, unless one is still shown. */
  release() {
    if (this.layers.isSwitched) return;
    if (this.isAlive) this.#targets?.dispose();
    this.#targets = null;
    this.isPreparing = false;
  }

  /**
   * @param {boolean} isOnePass
   * @returns {boolean} Whether the app's draws go to a target of ours.
   */
  beginFrame(isOnePass) {
    if (!this.#isInFrame) {
      this.hasDrawn = this.hasBegunPass = this.#hasViewports = this.#hasImages = false;
      this.#multiview = this.obstacle = null;
      this.#clearValues.set(BLANK);
    }
    this.#isInFrame = true;
    this.#isOnePass = isOnePass;
    if (!this.#app.binding && !this.#baseFormat) {
      this.context.redirect.noteDisplaced();
      this.#baseFormat = formatOfBaseLayer(this.context.device, this.layer);
      this.context.redirect.restoreBindings();
    }
    return isOnePass || this.#shownArray !== null;
  }

  /**
   * What the app is given for a view, in place of the browser's viewport or sub-image.
   * @param {object} layer
   * @param {number} index The view's, or -1.
   */
  imageFor(layer, index) {
    if (layer !== this.layer || !this.#isInFrame || index < 0 || !this.#fetchViewports()) return null;
    if (this.#isOnePass) return this.#images[2 + index];
    return this.#shownArray ? this.#images[index < 2 ? index : 4] : null;
  }

  /** @returns {boolean} False if the frame has no two views. */
  #fetchViewports() {
    if (this.#hasViewports) return true;
    const views = this.#getViews();
    if (!views || views.length < 2) return false;
    this.#hasViewports = true;
    const array = this.#shownArray;
    // For an `XRWebGLLayer`, asking for a viewport does not submit the frame.
    if (array && !this.#app.binding && !this.scale.hasChanged && array.images.length) return true;
    this.scale.apply(views);
    if (array) this.#fetchImages();
    else this.viewports.readFromApp(this.#app, views);
    this.obstacle ??= this.viewports.obstacle;
    return true;
  }

  #fetchImages() {
    const array = this.#shownArray;
    if (!array || this.#hasImages) return;
    this.#hasImages = true;
    if (!array.fetch(/** @type {XRView[]} */ (this.#getViews()))) this.obstacle ??= 'the eyes differ in size';
    this.viewports.readFromArray(array);
  }

  /**
   * Call it before the app's draws and clears into its layer.
   * @returns {boolean} False if the frame has no two views.
   */
  beginWriting() {
    const { draw } = this.context.framebuffers;
    if (!draw.isResolved) this.#framebuffer = draw.handle;
    return (this.hasDrawn = this.#fetchViewports());
  }

  /**
   * Leaves a clear of the whole view until the pass begins, so that shadow passes after it interrupt nothing.
   * @param {number} mask
   * @param {Float32Array} values
   * @returns {boolean} False if the pass has begun.
   */
  deferClear(mask, values) {
    const { gl } = this.context.device;
    if (this.hasBegunPass) return false;
    for (let i = 0; i < 6; i++) {
      const bit = i < 4 ? gl.COLOR_BUFFER_BIT : i === 4 ? gl.DEPTH_BUFFER_BIT : gl.STENCIL_BUFFER_BIT;
      if (mask & bit) this.#clearValues[i] = values[i];
    }
    return true;
  }

  bindForDrawing() {
    const { device, copier, uploads } = this.context;
    const targets = this.#targets;
    if (!targets || !this.#fetchViewports()) return false;
    this.#fetchImages();
    if (!this.#isOnePass) targets.sideBySide(this.viewports.eyes).bindForDrawing();
    else if (this.#multiview) device.gl.bindFramebuffer(device.gl.DRAW_FRAMEBUFFER, this.#multiview);
    else this.#multiview = targets.bind(ALL_VIEWS, this.viewports.first);
    if (this.hasBegunPass) return true;
    // The self-test could not use the layer's own textures.
    if (this.#isOnePass && device.blockers.has(targets.array))
      return !(this.obstacle = 'the device refuses the multiview framebuffer');
    this.hasBegunPass = true;
    copier.clear(this.#clear);
    if (this.#isOnePass) uploads.startHolding(this.losesPassOn);
    return true;
  }

  /** @param {WebGL2RenderingContext} gl */
  #clear = (gl) => {
    gl.clearBufferfv(gl.COLOR, 0, this.#clearValues);
    gl.clearBufferfi(gl.DEPTH_STENCIL, 0, this.#clearValues[4], this.#clearValues[5]);
  };

  /** @param {GLenum} binding */
  bindForCopying(binding) {
    if (!this.#targets || !this.#fetchViewports()) return false;
    this.#targets.sideBySide(this.viewports.eyes).bindForCopying(binding);
    return true;
  }

  /**
   * Binds one eye's layer of the multiview target, and returns its framebuffer.
   * @param {number} eye
   */
  bindEye(eye) {
    this.context.redirect.noteDisplaced();
    return /** @type {Targets} */ (this.#targets).bind(eye, this.viewports.first);
  }

  /** Takes what was drawn to the display. */
  present() {
    const { redirect, uploads } = this.context;
    const targets = this.#targets;
    const array = this.#shownArray;
    if (targets && this.hasDrawn && this.#isOnePass && redirect.bindTarget()) targets.array.discardDepth();
    uploads.stopHolding();
    if (targets && this.hasBegunPass && !array) this.#copyToAppLayer(targets);
    for (let eye = 0; targets && this.hasBegunPass && array && !this.#isOnePass && eye < 2; eye++) {
      this.bindEye(eye);
      targets
        .sideBySide(this.viewports.eyes)
        .copy(this.viewports.eyes[eye], this.viewports.first, targets.array.keepsDepth);
    }
    targets?.endFrame();
  }

  /** @param {Targets} targets */
  #copyToAppLayer({ array }) {
    const { copier } = this.context;
    const { 0: left, 1: right } = this.viewports.eyes;
    const isSideBySide = right.x === left.x + left.width && right.y === left.y;
    copier.copy(array.colorTextures[0], 0, this.layer.framebuffer, left, isSideBySide ? 2 : 1);
    if (!isSideBySide) copier.copy(array.colorTextures[0], 1, this.layer.framebuffer, right);
  }

  /**
   * Where to draw over one eye's presented picture.
   * @param {number} eye
   */
  finishedPicture(eye) {
    if (this.#shownArray) return { framebuffer: this.bindEye(eye), viewport: this.viewports.first };
    return {
      framebuffer: this.#app.binding ? this.#framebuffer : this.layer.framebuffer,
      viewport: this.viewports.eyes[eye],
    };
  }

  endFrame() {
    this.#isInFrame = false;
    if (this.isAlive) this.context.uploads.stopHolding();
  }

  dispose() {
    this.layers.stop();
    this.release();
  }
}
