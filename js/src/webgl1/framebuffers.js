import { HALF_FLOAT_OES, ONE, formatTable } from './formats.js';
import { recordOf } from './state.js';
/** @import { Format } from './formats.js' */
/** @import { Calls, State } from './state.js' */

/**
 * @typedef {object} Attachment
 * @property {WebGLTexture | WebGLRenderbuffer} object
 * @property {GLenum} target `RENDERBUFFER`, `TEXTURE_2D` or a cube's face.
 * @property {number} level
 * @property {WebGLTexture | null} [standIn] What is really attached: a texture that WebGL2 cannot draw into either.
 */

/**
 * Three things differ in a framebuffer. WebGL1 has three points for depth and stencil, where in WebGL2 the third
 * stands for the other two. A float image with no alpha is stored with one, which must stay 1. And one of luminance
 * or alpha is stored as RGBA, but must leave the framebuffer incomplete.
 */
export class Framebuffers {
  /** @type {WeakMap<WebGLFramebuffer, Map<GLenum, Attachment>>} */
  #attachments = new WeakMap();
  /** @type {WeakMap<object, Format | undefined>} How each image is stored, if not as the app gave it. */
  #formats = new WeakMap();
  /** Whether any is stored with other channels, so that other apps' binds look nothing up. */
  #anySpread = false;
  /** Counts the calls after which any image may have been drawn into. */
  changes = 0;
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
    const [mask, findFormat] = [this.#mask, formatTable(gl)];
    return {
      bindFramebuffer: (target, framebuffer) => {
        gl.bindFramebuffer(state.known(target), framebuffer);
        this.#update();
      },
      deleteFramebuffer: (framebuffer) => {
        gl.deleteFramebuffer(framebuffer);
        this.#update();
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
        /** @type {Record<GLenum, [GLenum, GLenum]>} */
        const floats = {
          [gl.RGB16F]: [gl.RGB, HALF_FLOAT_OES],
          [gl.RGBA16F]: [gl.RGBA, HALF_FLOAT_OES],
          [gl.RGBA32F]: [gl.RGBA, gl.FLOAT],
        };
        const stored = floats[state.known(format)] && findFormat(...floats[format]);
        gl.renderbufferStorage(target, stored?.internalFormat ?? state.known(format), width, height);
        const renderbuffer = gl.getParameter(gl.RENDERBUFFER_BINDING);
        if (renderbuffer) this.noteStorage(renderbuffer, stored);
      },
      getFramebufferAttachmentParameter: (target, point, name) => {
        const value = gl.getFramebufferAttachmentParameter(state.known(target), state.known(point), state.known(name));
        const attachment = this.#bound()?.get(point);
        return attachment?.standIn && value === attachment.standIn ? attachment.object : value;
      },
    };
  }

  get colourMask() {
    return [...this.#mask];
  }

  /** How the image is stored that a copy reads. */
  get readFormat() {
    const attachment = this.#bound()?.get(this.gl.COLOR_ATTACHMENT0);
    return attachment && this.#formats.get(attachment.object);
  }

  /**
   * @param {object} image A texture or renderbuffer that has just been given storage.
   * @param {Format} [stored]
   */
  noteStorage(image, stored) {
    this.#formats.set(image, stored);
    this.#anySpread ||= Boolean(stored?.channels);
    this.#update();
  }

  #bound() {
    return this.#attachments.get(this.gl.getParameter(this.gl.FRAMEBUFFER_BINDING));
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
    this.#update();
    if (object || !this.depthPoints.includes(point)) return;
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

  #update() {
    this.changes++;
    if (!this.#anySpread) return;
    const { gl } = this;
    const attachments = this.#bound();
    /** @type {boolean | undefined} */
    let allOpaque;
    for (let point = gl.COLOR_ATTACHMENT0; attachments && point <= gl.COLOR_ATTACHMENT7; point++) {
      const attachment = attachments.get(point);
      if (!attachment) continue;
      const stored = this.#formats.get(attachment.object);
      allOpaque = allOpaque !== false && stored?.channels?.[3] === ONE;
      if (Boolean(stored?.isNoTarget) !== Boolean(attachment.standIn)) this.#swap(point, attachment);
    }
    const hidesAlpha = allOpaque ?? false;
    if (hidesAlpha === this.hidesAlpha) return;
    this.hidesAlpha = hidesAlpha;
    this.#sendMask();
  }

  /**
   * @param {GLenum} point
   * @param {Attachment} attachment
   */
  #swap(point, attachment) {
    const { gl } = this;
    gl.deleteTexture(attachment.standIn ?? null);
    attachment.standIn = attachment.standIn ? null : gl.createTexture();
    if (!attachment.standIn) return this.#attachAgain(point, attachment);
    const bound = gl.getParameter(gl.TEXTURE_BINDING_2D);
    gl.bindTexture(gl.TEXTURE_2D, attachment.standIn);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.LUMINANCE, 1, 1, 0, gl.LUMINANCE, gl.UNSIGNED_BYTE, null);
    gl.bindTexture(gl.TEXTURE_2D, bound);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, point, gl.TEXTURE_2D, attachment.standIn, 0);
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
