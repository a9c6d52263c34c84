/** @import { Device } from './device.js' */

/**
 * Sets aside the app's GL state that would spoil a clear or a copy, and brings it back. Chromium answers
 * `isEnabled` and the queries for bindings on the page's thread. A query for a write mask waits for the GPU
 * process, and one for the viewport allocates, so hooks follow those.
 */
export class AppState {
  #device;
  /** The arguments of the app's last `colorMask`. */
  #colorMask = [true, true, true, true];
  #depthMask = true;
  /** Of front faces, which is the one that a clear obeys. */
  #stencilMask = -1;
  /** The app's last `viewport`. */
  viewport = new Int32Array(4);
  #generation = -1;
  /** @type {GLenum[]} Those that `suspend` turned off are the first `disabledCount`. */
  #disabled = [];
  #disabledCount = 0;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = (this.#device = device);
    const { viewport } = this;
    const colors = this.#colorMask;
    device.hook({
      colorMask: (r, g, b, a) => gl.colorMask((colors[0] = r), (colors[1] = g), (colors[2] = b), (colors[3] = a)),
      depthMask: (mask) => gl.depthMask((this.#depthMask = mask)),
      stencilMask: (mask) => gl.stencilMask((this.#stencilMask = mask | 0)),
      stencilMaskSeparate: (face, mask) => {
        if (face === gl.FRONT || face === gl.FRONT_AND_BACK) this.#stencilMask = mask | 0;
        gl.stencilMaskSeparate(face, mask);
      },
      viewport: (x, y, width, height) => {
        gl.viewport(x, y, width, height);
        if (width < 0 || height < 0) return;
        viewport[0] = x;
        viewport[1] = y;
        viewport[2] = width;
        viewport[3] = height;
      },
    });
  }

  /** Asks GL once in the life of a context, since the app may have set them before there were hooks. */
  #read() {
    const { gl, generation } = this.#device;
    this.#generation = generation;
    Object.assign(this.#colorMask, gl.getParameter(gl.COLOR_WRITEMASK));
    Object.assign(this.viewport, gl.getParameter(gl.VIEWPORT));
    this.#depthMask = gl.getParameter(gl.DEPTH_WRITEMASK);
    this.#stencilMask = gl.getParameter(gl.STENCIL_WRITEMASK) | 0;
  }

  /**
   * Opens the write masks and turns capabilities off, until `resume`.
   * @param {GLenum[]} capabilities
   */
  suspend(capabilities) {
    const { gl, generation } = this.#device;
    if (generation !== this.#generation) this.#read();
    if (this.#masksColor()) gl.colorMask(true, true, true, true);
    if (!this.#depthMask) gl.depthMask(true);
    if (this.#masksStencil()) gl.stencilMaskSeparate(gl.FRONT, -1);
    for (let i = 0; i < capabilities.length; i++) {
      if (gl.isEnabled(capabilities[i])) gl.disable((this.#disabled[this.#disabledCount++] = capabilities[i]));
    }
  }

  /** A `colorMask` that is not needed would undo the app's `colorMaskiOES`. */
  #masksColor() {
    return !this.#colorMask.every(Boolean);
  }

  #masksStencil() {
    return (this.#stencilMask & 0xff) !== 0xff;
  }

  resume() {
    const { gl } = this.#device;
    const colors = this.#colorMask;
    if (this.#masksColor()) gl.colorMask(colors[0], colors[1], colors[2], colors[3]);
    if (!this.#depthMask) gl.depthMask(false);
    if (this.#masksStencil()) gl.stencilMaskSeparate(gl.FRONT, this.#stencilMask);
    while (this.#disabledCount) gl.enable(this.#disabled[--this.#disabledCount]);
  }
}
