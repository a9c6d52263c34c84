// The pixels behind a layer.

import { GL } from './context.js';
import { opaqueObjects, targetOf } from './framebuffers.js';
/** @import { Picture } from '../index.js' */
/** @import { Context } from './context.js' */

/**
 * @typedef {object} SwapchainFormat
 * @property {number} width
 * @property {number} height
 * @property {number} layers 0 for a texture that is no array.
 * @property {number} color A sized format.
 * @property {number} depth A sized format, or 0.
 * @property {number} [samples] Set for an `XRWebGLLayer`, which gives the page a framebuffer and no textures.
 * @property {boolean} [hasMotion] For space warp, whose depth has the size of the motion vectors.
 */

export class Swapchain {
  /** A frame that shows it is running. */
  isOpen = false;
  /** That frame has drawn into it, or has asked for its textures. */
  isTouched = false;
  /** @type {WebGLFramebuffer | null} */
  framebuffer = null;
  #generation;
  /** @type {WebGLFramebuffer[]} The headset's own, one for each layer of the texture. */
  #framebuffers;

  /**
   * @param {Context} context
   * @param {SwapchainFormat} format
   */
  constructor(context, format) {
    const { width, height, depth, samples, hasMotion } = format;
    this.context = context;
    this.format = format;
    this.samples = samples ?? 0;
    this.#generation = context.generation;
    this.depthWidth = hasMotion ? width >> 1 : width;
    this.depthHeight = hasMotion ? height >> 1 : height;
    this.color = this.#createTexture(format.color, width, height);
    this.motion = hasMotion ? this.#createTexture(GL.RGBA16F, this.depthWidth, this.depthHeight) : null;
    const isTexture = samples === undefined;
    this.depth = depth && isTexture ? this.#createTexture(depth, this.depthWidth, this.depthHeight) : null;
    const renderbuffer = depth && !isTexture ? this.#createRenderbuffer() : null;
    const create = (layer = 0) => context.aside(() => this.#createFramebuffer(layer, renderbuffer));
    this.#framebuffers = Array.from({ length: format.layers || 1 }, (_, layer) => create(layer));
    if (isTexture) return;
    this.framebuffer = create();
    opaqueObjects.add(this.framebuffer);
    targetOf(this.framebuffer).swapchain = this;
  }

  /** It dies with its context. */
  get isAlive() {
    return this.#generation === this.context.generation && !this.context.gl.isContextLost();
  }

  /** @type {(format: number, width: number, height: number) => WebGLTexture} */
  #createTexture(format, width, height) {
    const { gl, isWebGl2 } = this.context;
    const { layers } = this.format;
    const kind = layers ? GL.TEXTURE_2D_ARRAY : GL.TEXTURE_2D;
    const before = gl.getParameter(layers ? GL.TEXTURE_BINDING_2D_ARRAY : GL.TEXTURE_BINDING_2D);
    const texture = gl.createTexture();
    const unsized = format === GL.RGB8 ? GL.RGB : GL.RGBA;
    gl.bindTexture(kind, texture);
    if (layers) gl.texStorage3D(kind, 1, format, width, height, layers);
    else if (isWebGl2) gl.texStorage2D(kind, 1, format, width, height);
    else gl.texImage2D(kind, 0, unsized, width, height, 0, unsized, GL.UNSIGNED_BYTE, null);
    gl.bindTexture(kind, before);
    opaqueObjects.add(texture);
    return texture;
  }

  #createRenderbuffer() {
    const { gl, isWebGl2 } = this.context;
    const { depth, width, height } = this.format;
    const [before, renderbuffer] = [gl.getParameter(GL.RENDERBUFFER_BINDING), gl.createRenderbuffer()];
    gl.bindRenderbuffer(GL.RENDERBUFFER, renderbuffer);
    // WebGL1 has 24 bits of depth only with a stencil.
    gl.renderbufferStorage(GL.RENDERBUFFER, isWebGl2 ? depth : GL.DEPTH_STENCIL, width, height);
    gl.bindRenderbuffer(GL.RENDERBUFFER, before);
    return renderbuffer;
  }

  /** @type {(layer: number, renderbuffer: WebGLRenderbuffer | null) => WebGLFramebuffer} */
  #createFramebuffer(layer, renderbuffer) {
    const { gl, isWebGl2 } = this.context;
    const hasStencil = !isWebGl2 || this.format.depth === GL.DEPTH24_STENCIL8;
    const depthPoint = hasStencil ? GL.DEPTH_STENCIL_ATTACHMENT : GL.DEPTH_ATTACHMENT;
    const framebuffer = gl.createFramebuffer();
    /** @type {(point: number, texture: WebGLTexture) => void} */
    const attachTexture = (point, texture) =>
      this.format.layers
        ? gl.framebufferTextureLayer(GL.FRAMEBUFFER, point, texture, 0, layer)
        : gl.framebufferTexture2D(GL.FRAMEBUFFER, point, GL.TEXTURE_2D, texture, 0);
    gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
    attachTexture(GL.COLOR_ATTACHMENT0, this.color);
    if (this.depth && !this.motion) attachTexture(depthPoint, this.depth);
    if (renderbuffer) gl.framebufferRenderbuffer(GL.FRAMEBUFFER, depthPoint, GL.RENDERBUFFER, renderbuffer);
    return framebuffer;
  }

  clear() {
    const { context } = this;
    if (!this.isAlive) return;
    context.aside(() => {
      for (const framebuffer of this.#framebuffers) {
        context.gl.bindFramebuffer(GL.FRAMEBUFFER, framebuffer);
        context.wipe(GL.COLOR_BUFFER_BIT | GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT);
      }
    });
  }

  /** @type {(eye: number, viewport: { x: number, y: number, width: number, height: number }) => Picture} */
  read(eye, { x, y, width, height }) {
    const { gl, isWebGl2 } = this.context;
    const pixels = new Uint8Array(width * height * 4);
    const packing = [
      GL.PACK_ALIGNMENT,
      ...(isWebGl2 ? [GL.PACK_ROW_LENGTH, GL.PACK_SKIP_PIXELS, GL.PACK_SKIP_ROWS] : []),
    ];
    const saved = packing.map((name) => gl.getParameter(name));
    const buffer = isWebGl2 && gl.getParameter(GL.PIXEL_PACK_BUFFER_BINDING);
    packing.forEach((name, i) => gl.pixelStorei(name, i ? 0 : 4));
    if (buffer) gl.bindBuffer(GL.PIXEL_PACK_BUFFER, null);
    this.context.aside(() => {
      gl.bindFramebuffer(GL.FRAMEBUFFER, this.#framebuffers[this.format.layers ? eye : 0]);
      gl.readPixels(x, y, width, height, GL.RGBA, GL.UNSIGNED_BYTE, pixels);
    });
    if (buffer) gl.bindBuffer(GL.PIXEL_PACK_BUFFER, buffer);
    packing.forEach((name, i) => gl.pixelStorei(name, saved[i]));
    return { width, height, pixels };
  }
}
