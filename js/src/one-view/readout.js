/** @import { Stereo } from './eyes/stereo.js' */
/** @import { WatchedContext } from './gl/context.js' */
/** @import { Status } from './index.js' */
/** @import { Surface } from './xr/surface.js' */

const [WIDTH, HEIGHT] = [512, 160];
/** In metres from the middle of the eyes: the sign's left, bottom, width and distance. */
const [LEFT, BOTTOM, SPAN, DISTANCE] = [-0.3, -0.4, 0.6, 1];
const REFRESH_MS = 500;

/** A sign in the headset with the way, the draw calls and the frame time. */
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
   * @param {Surface} surface
   * @param {Stereo} stereo
   * @param {Status} status
   * @param {number} drawCalls
   */
  endFrame(surface, { projections, places }, status, drawCalls) {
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
      ]);
      [this.#since, this.#frames, this.#scriptMs] = [now, 0, 0];
    }
    for (const eye of [0, 1]) {
      const picture = surface.finishedPicture(eye);
      if (!picture) continue;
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
    this.#context.framebuffers.rebind();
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
      pen.fillText(line, 12, 46 * (i + 1), WIDTH - 24);
    });
    this.#upload(pen.getImageData(0, 0, WIDTH, HEIGHT).data);
  }

  /** @param {Uint8ClampedArray} pixels */
  #upload(pixels) {
    const { gl } = this.#context.device;
    const stores = [
      gl.UNPACK_FLIP_Y_WEBGL,
      gl.UNPACK_PREMULTIPLY_ALPHA_WEBGL,
      gl.UNPACK_ROW_LENGTH,
      gl.UNPACK_IMAGE_HEIGHT,
      gl.UNPACK_SKIP_PIXELS,
      gl.UNPACK_SKIP_ROWS,
      gl.UNPACK_SKIP_IMAGES,
    ];
    const [texture, buffer, ...values] = [gl.TEXTURE_BINDING_2D_ARRAY, gl.PIXEL_UNPACK_BUFFER_BINDING, ...stores].map(
      (name) => gl.getParameter(name),
    );
    for (const name of stores) gl.pixelStorei(name, 0);
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, null);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, this.#texture);
    gl.texImage3D(gl.TEXTURE_2D_ARRAY, 0, gl.RGBA8, WIDTH, HEIGHT, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.bindBuffer(gl.PIXEL_UNPACK_BUFFER, buffer);
    stores.forEach((name, i) => gl.pixelStorei(name, values[i]));
  }

  dispose() {
    const { gl } = this.#context.device;
    if (gl.isTexture(this.#texture)) gl.deleteTexture(this.#texture);
  }
}
