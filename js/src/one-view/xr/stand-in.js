/** @import { WatchedContext } from '../gl/context.js' */

/**
 * A side-by-side picture that stands in for the app's layer while a texture-array layer is shown in its place.
 * A look is drawn here and then copied, so that the compositor does not see the layers change for two frames.
 */
export class StandIn {
  #context;
  #framebuffer;

  /**
   * @param {WatchedContext} context
   * @param {number} width
   * @param {number} height
   * @param {GLenum} colorFormat
   */
  constructor(context, width, height, colorFormat) {
    const { gl, depthFormat, depthAttachment, samples } = context.device;
    this.#context = context;
    this.width = width;
    this.height = height;
    this.color = this.#createTexture(colorFormat);
    this.depth = depthFormat ? this.#createTexture(depthFormat) : null;
    this.#framebuffer = gl.createFramebuffer();
    this.bind();
    /** @type {any} */
    const multisampled = samples && gl.getExtension('WEBGL_multisampled_render_to_texture');
    const attach = multisampled ? Object.getPrototypeOf(multisampled).framebufferTexture2DMultisampleEXT : null;
    for (const [attachment, texture] of /** @type {const} */ ([
      [gl.COLOR_ATTACHMENT0, this.color],
      [depthAttachment, this.depth],
    ])) {
      // From the prototype, since the extension itself carries the hooks that follow the app.
      if (texture && attach)
        attach.call(multisampled, gl.DRAW_FRAMEBUFFER, attachment, gl.TEXTURE_2D, texture, 0, samples);
      else if (texture) gl.framebufferTexture2D(gl.DRAW_FRAMEBUFFER, attachment, gl.TEXTURE_2D, texture, 0);
    }
    context.framebuffers.rebind();
  }

  /** @param {GLenum} format */
  #createTexture(format) {
    const { gl } = this.#context.device;
    const [bound, texture] = [gl.getParameter(gl.TEXTURE_BINDING_2D), gl.createTexture()];
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texStorage2D(gl.TEXTURE_2D, 1, format, this.width, this.height);
    gl.bindTexture(gl.TEXTURE_2D, bound);
    return texture;
  }

  bind() {
    const { gl } = this.#context.device;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.#framebuffer);
  }

  /**
   * Copies one eye to the bound draw framebuffer. It leaves its own bound for reading.
   * @param {XRViewport} from
   * @param {XRViewport} to
   */
  copy(from, to) {
    const { gl } = this.#context.device;
    const wasScissored = gl.isEnabled(gl.SCISSOR_TEST);
    gl.disable(gl.SCISSOR_TEST);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.#framebuffer);
    gl.blitFramebuffer(
      from.x,
      from.y,
      from.x + from.width,
      from.y + from.height,
      to.x,
      to.y,
      to.x + to.width,
      to.y + to.height,
      gl.COLOR_BUFFER_BIT,
      gl.LINEAR,
    );
    if (wasScissored) gl.enable(gl.SCISSOR_TEST);
  }

  dispose() {
    const { gl } = this.#context.device;
    gl.deleteFramebuffer(this.#framebuffer);
    gl.deleteTexture(this.color);
    gl.deleteTexture(this.depth);
  }
}
