import { FOLLOW } from './hooks.js';
import { Rectangle } from './rectangle.js';
/** @import { Device } from './device.js' */

/**
 * Sets aside the app's GL state that would spoil a clear or a copy, and brings it back. Chromium answers
 * `isEnabled` and the queries for bindings on the page's thread. A query for a write mask waits for the GPU
 * process, and one for the viewport allocates, so hooks follow those.
 */
export class AppState {
  #device;
  /** The arguments of the app's last `colorMask`. */
  colorMask = [true, true, true, true];
  depthMask = true;
  /** Of front faces, which is the one that a clear obeys. */
  stencilMask = -1;
  /** The app's last `viewport`. */
  viewport = new Rectangle();
  #generation = -1;
  /** @type {GLenum[]} Those that `suspend` turned off are the first `disabledCount`. */
  #disabled = [];
  #disabledCount = 0;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = (this.#device = device);
    const colors = this.colorMask;
    device.hooks.add(FOLLOW, {
      colorMask: (next) => (r, g, b, a) => next((colors[0] = r), (colors[1] = g), (colors[2] = b), (colors[3] = a)),
      depthMask: (next) => (mask) => next((this.depthMask = mask)),
      stencilMask: (next) => (mask) => next((this.stencilMask = mask | 0)),
      stencilMaskSeparate: (next) => (face, mask) => {
        if (face === gl.FRONT || face === gl.FRONT_AND_BACK) this.stencilMask = mask | 0;
        next(face, mask);
      },
      viewport: (next) => (x, y, width, height) => {
        next(x, y, width, height);
        if (width >= 0 && height >= 0) this.viewport.set(x, y, width, height);
      },
    });
  }

  /** Asks GL once in the life of a context, since the app may have set them before there were hooks. */
  read() {
    const { gl, generation } = this.#device;
    if (generation === this.#generation) return;
    this.#generation = generation;
    Object.assign(this.colorMask, gl.getParameter(gl.COLOR_WRITEMASK));
    this.viewport.set(.../** @type {[number, number, number, number]} */ (gl.getParameter(gl.VIEWPORT) ?? []));
    this.depthMask = gl.getParameter(gl.DEPTH_WRITEMASK);
    this.stencilMask = gl.getParameter(gl.STENCIL_WRITEMASK) | 0;
  }

  /**
   * Opens the write masks and turns capabilities off, until `resume`.
   * @param {GLenum[]} capabilities
   */
  suspend(capabilities) {
    const { gl } = this.#device;
    this.read();
    // A `colorMask` that is not needed would undo the app's `colorMaskiOES`.
    if (!this.colorMask.every(Boolean)) gl.colorMask(true, true, true, true);
    if (!this.depthMask) gl.depthMask(true);
    if (~this.stencilMask & 0xff) gl.stencilMaskSeparate(gl.FRONT, -1);
    for (let i = 0; i < capabilities.length; i++) {
      if (gl.isEnabled(capabilities[i])) gl.disable((this.#disabled[this.#disabledCount++] = capabilities[i]));
    }
  }

  resume() {
    const { gl } = this.#device;
    const colors = this.colorMask;
    if (!this.colorMask.every(Boolean)) gl.colorMask(colors[0], colors[1], colors[2], colors[3]);
    if (!this.depthMask) gl.depthMask(false);
    if (~this.stencilMask & 0xff) gl.stencilMaskSeparate(gl.FRONT, this.stencilMask);
    while (this.#disabledCount) gl.enable(this.#disabled[--this.#disabledCount]);
  }
}
