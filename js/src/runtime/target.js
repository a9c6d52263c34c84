import { ALL_VIEWS } from './device.js';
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
  generation = -1;

  /**
   * @param {Device} device
   * @param {TargetOptions} options
   */
  constructor(device, { colorFormats = [device.gl.RGBA8], width = 0, height = 0 }) {
    this.device = device;
    this.colorFormats = [...colorFormats];
    this.fixedWidth = width;
    this.fixedHeight = height;
    this.width = 0;
    this.height = 0;
    this.layers = 0;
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
    if (this.colorFormats.length < 2) return;
    // No closure here: V8 would make its context on every call, even one that returns at once.
    const attachments = Array.from(this.colorFormats.keys(), colorAttachment);
    for (const framebuffer of this.#framebuffers) {
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      gl.drawBuffers(attachments);
    }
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
   * Binds a framebuffer that draws into one layer or all. An XR layer lends its textures for one
   * frame only, so they are attached every time.
   * @param {number} layer Or `ALL_VIEWS`.
   * @param {XRWebGLSubImage | null} image Textures to use in place of its own.
   */
  bind(layer, image) {
    const { device, colorTextures } = this;
    const { gl } = device;
    const framebuffer = this.#framebuffers[layer === ALL_VIEWS ? 1 : 0];
    // Multisampled rendering to a texture is promised for the first colour attachment only.
    const samples = colorTextures.length > 1 ? 0 : device.samples;
    const depth = device.depthFormat
      ? (image?.depthStencilTexture ?? (this.#depthTexture ??= this.#createArray(device.depthFormat)))
      : null;
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    if (image) device.attach(gl.COLOR_ATTACHMENT0, image.colorTexture, layer, samples);
    for (let i = 0; i < colorTextures.length; i++)
      device.attach(gl.COLOR_ATTACHMENT0 + i, colorTextures[i], layer, samples);
    if (depth) device.attach(device.depthAttachment, depth, layer, samples);
    return framebuffer;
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

/** @param {number} index */
function colorAttachment(index) {
  return WebGL2RenderingContext.COLOR_ATTACHMENT0 + index;
}
