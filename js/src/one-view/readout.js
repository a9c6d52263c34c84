import { describeResult } from '../platform/self-test.js';
/** @import { Stereo } from './eyes/stereo.js' */
/** @import { WatchedContext } from './gl/context.js' */
/** @import { Status } from './index.js' */
/** @import { Output } from './xr/output.js' */

const [WIDTH, HEIGHT] = [512, 192];
/** In metres from the middle of the eyes: the sign's left, bottom, width and distance. */
const [LEFT, BOTTOM, SPAN, DISTANCE] = [-0.3, -0.4, 0.6, 1];
const REFRESH_MS = 500;

/** A sign in the headset with the way, the draw calls, the frame time and the self-test's answer. */
export class Readout {
  #pen = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(WIDTH, HEIGHT).getContext('2d', { willReadFrequently: true })
  );
  #texture;
  #context;
  #frameStart = 0;
  #since = -Infinity;
  #frames = 0;
  #scriptMs = 0;

  /** @param {WatchedContext} context */
  constructor(context) {
    this.#context = context;
    this.#texture = context.device.gl.createTexture();
  }

  beginFrame() {
    this.#frameStart = performance.now();
  }

  /**
   * @param {Output} output
   * @param {Stereo} stereo
   * @param {Status} status
   * @param {number} drawCalls
   */
  endFrame(output, { projections, places }, status, drawCalls) {
    const now = performance.now();
    this.#frames++;
    this.#scriptMs += now - this.#frameStart;
    if (now - this.#since >= REFRESH_MS) {
      const interval = Number.isFinite(this.#since)
        ? `${((now - this.#since) / this.#frames).toFixed(1)} ms a frame, `
        : '';
      const way = status.way === 'one-pass' ? 'One pass' : 'Two passes';
      this.#write([
        `${way}, ${drawCalls} draw calls`,
        `${interval}${(this.#scriptMs / this.#frames).toFixed(1)} ms in JS`,
        status.reason,
        output.selfTest ? `Self-test: ${describeResult(output.selfTest)}` : '',
      ]);
      [this.#since, this.#frames, this.#scriptMs] = [now, 0, 0];
    }
    for (const eye of [0, 1]) {
      const picture = output.finishedPicture(eye);
      const { x, y, width, height } = picture.viewport;
      const lens = projections[eye];
      const pixel = (/** @type {number} */ axis, /** @type {number} */ metres) =>
        ((lens[5 * axis] * metres) / DISTANCE - lens[8 + axis] + 1) / 2;
      const left = LEFT + places[1][0] / 2 - places[eye][0];
      this.#context.copier.copy(this.#texture, 0, picture.framebuffer, {
        x: Math.round(x + width * pixel(0, left)),
        y: Math.round(y + height * pixel(1, BOTTOM)),
        width: Math.round(width * (pixel(0, SPAN) - pixel(0, 0))),
        height: Math.round(height * (pixel(1, (SPAN * HEIGHT) / WIDTH) - pixel(1, 0))),
      });
    }
  }

  /** @param {string[]} lines */
  #write(lines) {
    const pen = this.#pen;
    pen.fillStyle = '#000';
    pen.fillRect(0, 0, WIDTH, HEIGHT);
    // Upside down, since a texture starts at the bottom.
    pen.setTransform(1, 0, 0, -1, 0, HEIGHT);
    pen.fillStyle = '#fff';
    lines.forEach((line, i) => {
      pen.font = `${i < 2 ? 34 : 22}px sans-serif`;
      pen.fillText(line, 12, i < 2 ? 46 * (i + 1) : 34 * i + 66, WIDTH - 24);
    });
    this.#upload(pen.getImageData(0, 0, WIDTH, HEIGHT).data);
  }

  /** @param {Uint8ClampedArray} pixels */
  #upload(pixels) {
    const { gl } = this.#context.device;
    this.#context.uploads.withTexture(gl.TEXTURE_2D_ARRAY, this.#texture, new Map(), () =>
      gl.texImage3D(gl.TEXTURE_2D_ARRAY, 0, gl.RGBA8, WIDTH, HEIGHT, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels),
    );
  }

  dispose() {
    this.#context.device.gl.deleteTexture(this.#texture);
  }
}
