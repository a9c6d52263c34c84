import { ArrayLayer } from '../../runtime/layer.js';
import { ArrayTarget } from '../../runtime/target.js';
import { sizedFormat } from './format.js';
import { SideBySideTarget, createTexture } from './side-by-side.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Rectangle } from '../../runtime/rectangle.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { AppLayer } from './layers.js' */

/** In frames. Probes come in bursts, so their target is kept for a while. */
const SIDE_BY_SIDE_KEPT = 144;

/** The GPU memory of one pass: a texture-array layer where the browser has those, or else a texture array of our own. */
export class Targets {
  /** @type {ArrayLayer | null} */
  layer = null;
  /** @type {SideBySideTarget | null} */
  #sideBySide = null;
  #idleFrames = 0;
  /** @type {(WebGLTexture | null)[]} Colour and depth, of one pixel. */
  placeholders = [null, null];
  #context;
  #colorFormat;

  /**
   * @param {WatchedContext} context
   * @param {XRSession | null} session Null if it will show no such layer.
   * @param {AppLayer} app
   * @param {GLenum} color
   */
  constructor(context, session, app, color) {
    const { device } = (this.#context = context);
    this.#colorFormat = sizedFormat(device, color);
    if (session) this.layer = createLayer(device, session, app, color);
    this.array = this.layer?.target ?? new ArrayTarget(device, { colorFormats: [this.#colorFormat] });
    if (!this.layer || !app.binding) return;
    // The app's draws go to our targets, so what it is given to attach in place of its hidden layer's textures is never used.
    const depthFormat = app.init.depthFormat !== 0 && device.depthFormat;
    this.placeholders = [this.#colorFormat, depthFormat].map((format) =>
      format ? createTexture(device.gl, format, 1, 1) : null,
    );
  }

  /**
   * Binds a draw framebuffer, and returns it.
   * @param {number} eye Or `ALL_VIEWS`.
   * @param {Rectangle} viewport
   */
  bind(eye, { width, height }) {
    if (this.layer) return this.layer.bind(eye, 2);
    this.array.resize(width, height, 2);
    return this.array.bind(eye);
  }

  /** @param {Rectangle[]} viewports Where the eyes start in it. */
  sideBySide(viewports) {
    const { textureWidth, textureHeight } = /** @type {ArrayLayer} */ (this.layer).layer;
    const [width, height] = [
      Math.max(...viewports.map(({ x, width }) => x + Math.max(width, textureWidth))),
      Math.max(...viewports.map(({ y, height }) => y + Math.max(height, textureHeight))),
    ];
    this.#idleFrames = 0;
    return (this.#sideBySide ??= new SideBySideTarget(this.#context, width, height, this.#colorFormat));
  }

  endFrame() {
    if (!this.#sideBySide || ++this.#idleFrames < SIDE_BY_SIDE_KEPT) return;
    this.#sideBySide.dispose();
    this.#sideBySide = null;
  }

  dispose() {
    this.#sideBySide?.dispose();
    this.array.dispose();
    this.layer?.layer.destroy();
    for (const texture of this.placeholders) this.#context.device.gl.deleteTexture(texture);
  }
}

/**
 * @param {Device} device
 * @param {XRSession} session
 * @param {AppLayer} app
 * @param {GLenum} colorFormat
 */
function createLayer(device, session, { binding, init }, colorFormat) {
  /** @type {XRProjectionLayerInit & { clearOnAccess?: boolean }} */
  const ours = { colorFormat, scaleFactor: (binding ? init.scaleFactor : init.framebufferScaleFactor) ?? 1 };
  // The compositor gets the depth only if it got the app's.
  if (binding ? init.depthFormat === 0 : init.ignoreDepthValues) ours.depthFormat = 0;
  if (init.clearOnAccess === false) ours.clearOnAccess = false;
  try {
    return new ArrayLayer(device, session, ours);
  } catch {
    return null;
  }
}
