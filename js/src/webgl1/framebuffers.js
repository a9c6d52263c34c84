import { recordOf } from './state.js';
/** @import { Calls, State } from './state.js' */

/**
 * @typedef {object} Attachment
 * @property {WebGLTexture | WebGLRenderbuffer} object
 * @property {GLenum} target `RENDERBUFFER`, `TEXTURE_2D` or a cube's face.
 * @property {number} level
 */

/**
 * Two things differ in a framebuffer. WebGL1 has three points for depth and stencil, where in WebGL2 the third
 * stands for the other two. And a float image with no alpha is stored with one, which must stay 1.
 */
export class Framebuffers {
  /** @type {WeakMap<WebGLFramebuffer, Map<GLenum, Attachment>>} */
  #attachments = new WeakMap();
  /** @type {WeakSet<object>} The images whose alpha must stay 1. */
  #opaque = new WeakSet();
  #anyOpaque = false;
  /** The app's colour mask. */
  #mask = [true, true, true, true];
  /** Whether the bound framebuffer draws into such images alone. */
  hidesAlpha = false;

  /** @param {State} state */
  constructor(state) {
    this.state = state;
    const gl = (this.gl = state.gl);
    /** @type {GLenum[]} */
    this.depthPoints = [gl.DEPTH_ATTACHMENT, gl.STENCIL_ATTACHMENT, gl.DEPTH_STENCIL_ATTACHMENT];
    state.onReset(() => {
      this.#mask.fill(true);
      this.hidesAlpha = false;
    });
  }

  /** @returns {Calls} */
  calls() {
    const { gl, state } = this;
    const mask = this.#mask;
    return {
      bindFramebuffer: (target, framebuffer) => {
        gl.bindFramebuffer(state.known(target), framebuffer);
        this.#guardAlpha();
      },
      deleteFramebuffer: (framebuffer) => {
        gl.deleteFramebuffer(framebuffer);
        this.#guardAlpha();
      },
      colorMask: (red, green, blue, alpha) => {
        mask[0] = Boolean(red);
        mask[1] = Boolean(green);
        mask[2] = Boolean(blue);
        mask[3] = Boolean(alpha);
        this.#sendMask();
      },
      framebufferTexture2D: (target, point, textureTarget, texture, level) => {
        if (level && !state.extensions.has('OES_fbo_render_mipmap')) return void state.fail(gl.INVALID_VALUE);
        gl.framebufferTexture2D(state.known(target), state.known(point), textureTarget, texture, level);
        if (target === gl.FRAMEBUFFER) this.#noteAttachment(point, texture, textureTarget, level);
      },
      framebufferRenderbuffer: (target, point, renderbufferTarget, renderbuffer) => {
        gl.framebufferRenderbuffer(state.known(target), state.known(point), renderbufferTarget, renderbuffer);
        if (target === gl.FRAMEBUFFER && renderbufferTarget === gl.RENDERBUFFER)
          this.#noteAttachment(point, renderbuffer, renderbufferTarget, 0);
      },
      renderbufferStorage: (target, format, width, height) => {
        const isOpaque = state.known(format) === gl.RGB16F;
        gl.renderbufferStorage(target, isOpaque ? gl.RGBA16F : state.known(format), width, height);
        const renderbuffer = gl.getParameter(gl.RENDERBUFFER_BINDING);
        if (renderbuffer) this.noteStorage(renderbuffer, isOpaque);
      },
    };
  }

  get colourMask() {
    return [...this.#mask];
  }

  /**
   * @param {object} image A texture or renderbuffer that has just been given storage.
   * @param {boolean} isOpaque Whether that has an alpha channel that the app did not ask for.
   */
  noteStorage(image, isOpaque) {
    if (isOpaque === this.#opaque.has(image)) return;
    if (isOpaque) this.#opaque.add(image);
    else this.#opaque.delete(image);
    this.#anyOpaque = true;
    this.#guardAlpha();
  }

  /**
   * @param {GLenum} point
   * @param {object | null} object
   * @param {GLenum} target
   * @param {number} level
   */
  #noteAttachment(point, object, target, level) {
    const { gl } = this;
    const framebuffer = gl.getParameter(gl.FRAMEBUFFER_BINDING);
    if (!framebuffer) return;
    const attachments = recordOf(this.#attachments, framebuffer, newAttachments);
    if (object) attachments.set(point, { object, target, level });
    else attachments.delete(point);
    if (!this.depthPoints.includes(point)) return this.#guardAlpha();
    if (object) return;
    // Emptying one point may have emptied the others.
    for (const other of this.depthPoints) this.#attachAgain(other, attachments.get(other));
  }

  /**
   * @param {GLenum} point
   * @param {Attachment} [attachment]
   */
  #attachAgain(point, attachment) {
    if (!attachment) return;
    const { gl } = this;
    const { object, target, level } = attachment;
    if (target === gl.RENDERBUFFER) {
      if (gl.isRenderbuffer(object)) gl.framebufferRenderbuffer(gl.FRAMEBUFFER, point, target, object);
    } else if (gl.isTexture(object)) gl.framebufferTexture2D(gl.FRAMEBUFFER, point, target, object, level);
  }

  #guardAlpha() {
    if (!this.#anyOpaque) return;
    const { gl } = this;
    const attachments = this.#attachments.get(gl.getParameter(gl.FRAMEBUFFER_BINDING));
    let hidesAlpha = false;
    for (let point = gl.COLOR_ATTACHMENT0; attachments && point <= gl.COLOR_ATTACHMENT7; point++) {
      const attachment = attachments.get(point);
      if (!attachment) continue;
      hidesAlpha = this.#opaque.has(attachment.object);
      if (!hidesAlpha) break;
    }
    if (hidesAlpha === this.hidesAlpha) return;
    this.hidesAlpha = hidesAlpha;
    this.#sendMask();
  }

  #sendMask() {
    const mask = this.#mask;
    this.gl.colorMask(mask[0], mask[1], mask[2], mask[3] && !this.hidesAlpha);
  }
}

/** @returns {Map<GLenum, Attachment>} */
function newAttachments() {
  return new Map();
}
