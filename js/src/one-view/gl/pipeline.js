import { mix, mixFloat, mixFloats } from './hash.js';
import { after, current } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */

/** The functions that set each piece of state, under the capability that it matters to. */
const SETTINGS = {
  BLEND: ['blendFunc blendFuncSeparate', 'blendEquation blendEquationSeparate', 'blendColor'],
  CULL_FACE: ['cullFace'],
  DEPTH_TEST: ['depthFunc', 'depthMask', 'depthRange'],
  POLYGON_OFFSET_FILL: ['polygonOffset'],
  STENCIL_TEST: ['stencilFunc stencilFuncSeparate', 'stencilOp stencilOpSeparate', 'stencilMask stencilMaskSeparate'],
  SAMPLE_ALPHA_TO_COVERAGE: [],
  RASTERIZER_DISCARD: [],
  always: ['colorMask', 'frontFace'],
};

/** A viewport or a scissor box. Not an object literal: V8 boxes the numbers of a shape that has ever held a fraction. */
export class Rectangle {
  x = 0;
  y = 0;
  width = 0;
  height = 0;

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   */
  set(x, y, width, height) {
    this.x = x | 0;
    this.y = y | 0;
    this.width = width | 0;
    this.height = height | 0;
    return this;
  }

  /** @param {{ x: number, y: number, width: number, height: number }} other */
  copy({ x, y, width, height }) {
    return this.set(x, y, width, height);
  }

  /** @param {Rectangle} inner */
  holds({ x, y, width, height }) {
    return x >= this.x && y >= this.y && x + width <= this.x + this.width && y + height <= this.y + this.height;
  }

  /**
   * Hashes the part of `other` that lies within this one, from this one's corner.
   * @param {Rectangle} other
   */
  hashWithin({ x, y, width, height }) {
    const across = (/** @type {number} */ at) => Math.min(Math.max(at - this.x, 0), this.width);
    const up = (/** @type {number} */ at) => Math.min(Math.max(at - this.y, 0), this.height);
    const edges = [across(x), across(x + width), up(y), up(y + height)];
    return edges[0] === edges[1] || edges[2] === edges[3] ? 0 : edges.reduce(mix, 1);
  }
}

/** Follows the fixed state that shapes a draw. Most queries for it would wait for the GPU process. */
export class Pipeline {
  viewport = new Rectangle();
  #scissor = new Rectangle();
  /** Colour, depth and stencil. */
  #clearValues = new Float32Array(6);
  /** @type {{ capability: GLenum | undefined, hashes: number[] }[]} */
  #settings = [];
  /** How many things are running under which GL refuses a multiview draw: transform feedback, or a timer. */
  obstacles = 0;
  #gl;

  /** @param {Device} device */
  constructor(device) {
    const gl = (this.#gl = device.gl);
    for (const [capability, groups] of Object.entries(SETTINGS)) {
      const hashes = groups.map(() => 0);
      this.#settings.push({ capability: Reflect.get(gl, capability), hashes });
      groups.forEach((names, i) =>
        after(device, names, (a, b = 0, c = 0, d = 0) => {
          hashes[i] = mixFloat(mixFloat(mixFloat(mixFloat(0, a), b), c), d);
        }),
      );
    }
    const [viewport, scissor] = [current(device, 'viewport'), current(device, 'scissor')];
    device.hook({
      viewport: (x, y, width, height) => (viewport(x, y, width, height), void this.viewport.set(x, y, width, height)),
      scissor: (x, y, width, height) => (scissor(x, y, width, height), void this.#scissor.set(x, y, width, height)),
    });
    const values = this.#clearValues;
    after(device, 'clearColor', (r, g, b, a) => ((values[0] = r), (values[1] = g), (values[2] = b), (values[3] = a)));
    after(device, 'clearDepth', (depth) => (values[4] = depth));
    after(device, 'clearStencil', (stencil) => (values[5] = stencil));
    this.#hookObstacles(device);
    this.reset();
  }

  /** @param {Device} device */
  #hookObstacles(device) {
    const { ANY_SAMPLES_PASSED, ANY_SAMPLES_PASSED_CONSERVATIVE } = device.gl;
    const [FEEDBACK, TIMER] = [1, 2];
    const isTimer = (/** @type {GLenum} */ target) =>
      target !== ANY_SAMPLES_PASSED && target !== ANY_SAMPLES_PASSED_CONSERVATIVE;
    after(device, 'beginTransformFeedback', () => (this.obstacles |= FEEDBACK));
    after(device, 'endTransformFeedback', () => (this.obstacles &= ~FEEDBACK));
    after(device, 'beginQuery', (target) => isTimer(target) && (this.obstacles |= TIMER));
    after(device, 'endQuery', (target) => isTimer(target) && (this.obstacles &= ~TIMER));
  }

  reset() {
    this.#clearValues.set([0, 0, 0, 0, 1, 0]);
    this.obstacles = 0;
  }

  /**
   * Hashes the state as one eye sees it.
   * @param {Rectangle} eye
   */
  hashDraw(eye) {
    let hash = mix(eye.hashWithin(this.viewport), this.#hashScissor(eye));
    for (const { capability, hashes } of this.#settings) {
      hash = !capability || this.#gl.isEnabled(capability) ? hashes.reduce(mix, hash + 1) : mix(hash, 0);
    }
    return hash;
  }

  /**
   * @param {Rectangle} eye
   * @returns {number} 0 if a clear would not reach that eye.
   */
  hashClear(eye) {
    const area = this.#hashScissor(eye);
    return area && mixFloats(area, this.#clearValues);
  }

  /** @param {Rectangle} eye */
  #hashScissor(eye) {
    return eye.hashWithin(this.#gl.isEnabled(this.#gl.SCISSOR_TEST) ? this.#scissor : eye);
  }
}
