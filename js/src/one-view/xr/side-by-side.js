/** @import { Rectangle } from '../../runtime/rectangle.js' */
/** @import { WatchedContext } from '../gl/context.js' */

/**
 * Takes the app's two passes while the array layer is shown in place of its own. They are then copied, so
 * that the compositor does not see the layers change for a probe. Its functions leave framebuffers bound.
 */
export class SideBySideTarget {
  #gl;
  #color;
  #depth;
  #forDrawing;
  /** The same texture with one sample. A blit from a multisampled framebuffer could not move its rectangle. */
  #forCopying;

  /**
   * @param {WatchedContext} context
   * @param {number} width
   * @param {number} height
   * @param {GLenum} colorFormat
   */
  constructor({ device, renderToTexture }, width, height, colorFormat) {
    const { gl, depthFormat, depthAttachment, samples } = device;
    this.#gl = gl;
    this.#color = createTexture(gl, colorFormat, width, height);
    this.#depth = depthFormat ? gl.createRenderbuffer() : null;
    this.#forCopying = this.#forDrawing = gl.createFramebuffer();
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.#forCopying);
    gl.framebufferTexture2D(gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.#color, 0);

    const extension = samples ? renderToTexture : null;
    if (extension) {
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, (this.#forDrawing = gl.createFramebuffer()));
      extension.attach(gl.DRAW_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, this.#color, 0, samples);
    }
    if (!this.#depth) return;
    const bound = gl.getParameter(gl.RENDERBUFFER_BINDING);
    gl.bindRenderbuffer(gl.RENDERBUFFER, this.#depth);
    if (extension) extension.allocate(gl.RENDERBUFFER, samples, depthFormat, width, height);
    else gl.renderbufferStorage(gl.RENDERBUFFER, depthFormat, width, height);
    gl.framebufferRenderbuffer(gl.DRAW_FRAMEBUFFER, depthAttachment, gl.RENDERBUFFER, this.#depth);
    gl.bindRenderbuffer(gl.RENDERBUFFER, bound);
  }

  bindForDrawing() {
    this.#gl.bindFramebuffer(this.#gl.DRAW_FRAMEBUFFER, this.#forDrawing);
  }

  /** @param {GLenum} binding */
  bindForCopying(binding) {
    this.#gl.bindFramebuffer(binding, this.#forCopying);
  }

  /**
   * Copies one eye to the bound draw framebuffer.
   * @param {Rectangle} from
   * @param {Rectangle} to Of the same size.
   * @param {boolean} withDepth
   */
  copy({ x, y, width, height }, to, withDepth) {
    const gl = this.#gl;
    const wasScissored = gl.isEnabled(gl.SCISSOR_TEST);
    const mask = gl.COLOR_BUFFER_BIT | (withDepth ? gl.DEPTH_BUFFER_BIT : 0);
    gl.disable(gl.SCISSOR_TEST);
    this.bindForCopying(gl.READ_FRAMEBUFFER);
    gl.blitFramebuffer(x, y, x + width, y + height, to.x, to.y, to.x + width, to.y + height, mask, gl.NEAREST);
    if (wasScissored) gl.enable(gl.SCISSOR_TEST);
  }

  dispose() {
    const gl = this.#gl;
    for (const framebuffer of [this.#forDrawing, this.#forCopying]) gl.deleteFramebuffer(framebuffer);
    gl.deleteTexture(this.#color);
    gl.deleteRenderbuffer(this.#depth);
  }
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {GLenum} format
 * @param {number} width
 * @param {number} height
 */
export function createTexture(gl, format, width, height) {
  const [bound, texture] = [gl.getParameter(gl.TEXTURE_BINDING_2D), gl.createTexture()];
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texStorage2D(gl.TEXTURE_2D, 1, format, width, height);
  gl.bindTexture(gl.TEXTURE_2D, bound);
  return texture;
}
