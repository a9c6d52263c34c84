import { ALL_VIEWS, failure } from './device.js';
/** @import { Device } from './device.js' */
/** @import { TargetOptions } from './index.js' */

/** Texture arrays with a layer for each view, and the framebuffers that draw into them. */
export class ArrayTarget {
  /** @type {WebGLTexture[]} */
  colorTextures = [];
  /** @type {WebGLTexture | null} */
  #depthTexture = null;
  /** @type {WebGLFramebuffer[]} One for a single layer and one for all, as their attachments cannot be mixed. */
  #framebuffers = [];
  width = 0;
  height = 0;
  layers = 0;
  generation = -1;
  /** Whether something reads the depth after a pass. */
  keepsDepth = false;
  #isChecked = false;
  #drawBuffers;
  #depthAttachments = [0];

  /**
   * @param {Device} device
   * @param {TargetOptions} [options]
   */
  constructor(device, { colorFormats = [device.gl.RGBA8], width = 0, height = 0 } = {}) {
    this.device = device;
    this.colorFormats = [...colorFormats];
    this.#drawBuffers = Array.from({ length: colorFormats.length || 1 }, (_, i) => device.gl.COLOR_ATTACHMENT0 + i);
    this.fixedWidth = width;
    this.fixedHeight = height;
  }

  /**
   * Makes the textures anew if the size has changed or the context was lost.
   * @param {number} width
   * @param {number} height
   * @param {number} layers
   */
  resize(width, height, layers) {
    const { gl, generation } = this.device;
    if (width === this.width && height === this.height && layers === this.layers && generation === this.generation)
      return;
    this.dispose();
    this.width = width;
    this.height = height;
    this.layers = layers;
    this.generation = generation;
    this.colorTextures = this.colorFormats.map(this.#createArray, this);
    this.#framebuffers = [gl.createFramebuffer(), gl.createFramebuffer()];
  }

  /** @param {GLenum} format */
  #createArray(format) {
    const { gl } = this.device;
    const type = gl.TEXTURE_2D_ARRAY;
    const bound = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const texture = gl.createTexture();
    gl.bindTexture(type, texture);
    gl.texStorage3D(type, 1, format, this.width, this.height, this.layers);
    // Not every format can be filtered.
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(type, filter, gl.NEAREST);
    for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(type, wrap, gl.CLAMP_TO_EDGE);
    gl.bindTexture(type, bound);
    return texture;
  }

  /**
   * Binds a `DRAW_FRAMEBUFFER` for one layer or all, and returns it. An XR layer lends its textures for one
   * frame only, so they are attached every time.
   * @param {number} layer Or `ALL_VIEWS`.
   * @param {WebGLTexture} [lentColor] A texture to use in place of its own.
   * @param {WebGLTexture | null} [lentDepth] Likewise.
   */
  bind(layer, lentColor, lentDepth) {
    const { device, colorTextures } = this;
    const { gl } = device;
    const framebuffer = this.#framebuffers[layer === ALL_VIEWS ? 1 : 0];
    // Multisampled rendering to a texture is promised for the first colour attachment only.
    const samples = colorTextures.length > 1 ? 0 : device.samples;
    const depth = device.depthFormat
      ? (lentDepth ?? (this.#depthTexture ??= this.#createArray(device.depthFormat)))
      : null;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    // The app may have turned some off in the last pass.
    gl.drawBuffers(this.#drawBuffers);
    if (lentColor) device.attach(gl.COLOR_ATTACHMENT0, lentColor, layer, samples);
    for (let i = 0; i < colorTextures.length; i++)
      device.attach(gl.COLOR_ATTACHMENT0 + i, colorTextures[i], layer, samples);
    if (depth) device.attach(device.depthAttachment, depth, layer, samples);
    if (layer !== ALL_VIEWS || this.#isChecked) return framebuffer;
    // Asking waits for the GPU process, so it is done once.
    this.#isChecked = true;
    if (gl.checkFramebufferStatus(gl.DRAW_FRAMEBUFFER) !== gl.FRAMEBUFFER_COMPLETE && !gl.isContextLost())
      device.keepTwoPasses(this, failure('the target is incomplete.'));
    return framebuffer;
  }

  /** Call it while it is bound, after a pass. It spares a tiled GPU from writing the depth out to memory. */
  discardDepth() {
    const { gl, depthFormat, depthAttachment } = this.device;
    this.#depthAttachments[0] = depthAttachment;
    if (depthFormat && !this.keepsDepth) gl.invalidateFramebuffer(gl.DRAW_FRAMEBUFFER, this.#depthAttachments);
  }

  /** Frees the GPU memory. It is allocated again if the target is drawn into again. */
  dispose() {
    const { gl, generation } = this.device;
    if (generation === this.generation) {
      for (const framebuffer of this.#framebuffers) gl.deleteFramebuffer(framebuffer);
      for (const texture of [...this.colorTextures, this.#depthTexture]) gl.deleteTexture(texture);
    }
    this.colorTextures = [];
    this.#framebuffers = [];
    this.#depthTexture = null;
    this.generation = -1;
  }
}
