import { ViewChange } from '../eyes/stereo.js';
import { EyeValues } from '../programs/eye-values.js';
/** @import { Stereo } from '../eyes/stereo.js' */
/** @import { Twin } from '../programs/twin.js' */
/** @import { Output } from '../xr/output.js' */

const NOWHERE = new Float64Array(3);
const ANY_UNITS = { scale: 1, handedness: 1 };

/** Makes a multiview draw show in one eye only. For the other, the projection puts every vertex outside the view. */
export class OneEye {
  #unchanged = new ViewChange();
  #hidden = new ViewChange();
  #values;
  #output;
  #stereo;

  /**
   * @param {Output} output
   * @param {Stereo} stereo
   */
  constructor(output, stereo) {
    this.#output = output;
    this.#stereo = stereo;
    this.#values = [new EyeValues([stereo.changes[0], this.#hidden]), new EyeValues([this.#hidden, this.#unchanged])];
  }

  /**
   * @param {Twin} twin
   * @param {number} eye The left one is drawn from the first view, and the right one from its own.
   * @returns {boolean} False if the draw cannot be made.
   */
  prepareDraw(twin, eye) {
    const { viewports, context } = this.#output;
    const right = this.#stereo.projections[1];
    if (!context.redirect.bindTarget()) return false;
    this.#unchanged.set(right, NOWHERE, right, NOWHERE, ANY_UNITS);
    this.#hidden.set(right, NOWHERE, right, NOWHERE, ANY_UNITS).lens.fill(1e-6, 0, 2).fill(4, 2);
    this.#values[eye].update(viewports.eyes, viewports.first);
    context.router.bindForDraw();
    twin.update(this.#values[eye], context.buffers);
    if (!eye) return true;
    this.#shiftViewport(viewports.first.x - viewports.second.x, viewports.first.y - viewports.second.y);
    context.router.afterDraw = this.#restoreViewport;
    return true;
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #shiftViewport(x, y) {
    const { device, pipeline } = this.#output.context;
    const { viewport, scissor } = pipeline;
    device.gl.viewport(viewport.x + x, viewport.y + y, viewport.width, viewport.height);
    if (scissor) device.gl.scissor(scissor.x + x, scissor.y + y, scissor.width, scissor.height);
  }

  #restoreViewport = () => {
    this.#shiftViewport(0, 0);
    this.#output.context.router.afterDraw = null;
  };
}
