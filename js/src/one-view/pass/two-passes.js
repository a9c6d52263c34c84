/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { Output } from '../xr/output.js' */

/** Lets the app draw both eyes itself. */
export class TwoPasses {
  isMultiview = false;
  drawCalls = 0;
  #output;

  /** @param {Output} output */
  constructor(output) {
    this.#output = output;
  }

  begin() {
    this.drawCalls = 0;
  }

  onDraw() {
    this.drawCalls++;
    return this.onClear();
  }

  onClear() {
    const { redirect } = this.#output.context;
    if (redirect.drawsToLayer) this.#output.beginWriting();
    return !redirect.drawsToLayer || redirect.bindTarget();
  }

  /**
   * @param {Framebuffer} _from
   * @param {Framebuffer | null} to
   */
  onCopy(_from, to) {
    return !to || this.onClear();
  }

  onInterruption() {}
}
