import { Rectangle } from '../../runtime/rectangle.js';
import { hashOverlap } from './areas.js';
import { mix, mixFloat } from './hash.js';
import { follow } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { AppState } from '../../runtime/state.js' */

/** The functions that set each piece of state, under the capability that it matters to. */
const SETTINGS = {
  BLEND: ['blendFunc blendFuncSeparate', 'blendEquation blendEquationSeparate', 'blendColor'],
  CULL_FACE: ['cullFace'],
  DEPTH_TEST: ['depthFunc'],
  POLYGON_OFFSET_FILL: ['polygonOffset'],
  SAMPLE_COVERAGE: ['sampleCoverage'],
  SAMPLE_ALPHA_TO_COVERAGE: [],
  RASTERIZER_DISCARD: [],
  DITHER: [],
  always: ['frontFace', 'depthRange', 'lineWidth', 'hint'],
};
/** Each sets both faces, and has a form for one. */
const STENCIL_SETTINGS = ['stencilFunc', 'stencilOp', 'stencilMask'];
/** The functions of extensions that set state for later draws. */
const EXTENSION_SETTINGS =
  /^(blend\w+i|colorMaski|(en|dis)ablei)OES$|^(clipControl|polygonOffsetClamp)EXT$|^(polygonMode|provokingVertex)WEBGL$/;

/** @type {(a: number, b?: number, c?: number, d?: number, e?: number) => number} */
const hashArguments = (a, b = 0, c = 0, d = 0, e = 0) =>
  mixFloat(mixFloat(mixFloat(mixFloat(mixFloat(0, a), b), c), d), e);

/** Follows the fixed state that shapes a draw. Most queries for it would wait for the GPU process. */
export class Pipeline {
  /** Colour, depth and stencil. */
  clearValues = new Float32Array(6);
  /** How many queries are running. GL refuses a multiview draw under a timer, and an occlusion query would count both eyes. */
  queries = 0;
  #scissor = new Rectangle();
  /** @type {{ capability: GLenum | undefined, hashes: number[] }[]} */
  #settings = [];
  #gl;
  #state;

  /**
   * @param {Device} device
   * @param {AppState} state It follows the viewport and the write masks.
   */
  constructor(device, state) {
    const gl = (this.#gl = device.gl);
    this.#state = state;
    this.viewport = state.viewport;
    for (const [capability, groups] of Object.entries(SETTINGS)) {
      const hashes = this.#addSettings(Reflect.get(gl, capability), groups.length);
      groups.forEach((names, i) => follow(device, names, (a, b, c, d) => (hashes[i] = hashArguments(a, b, c, d))));
    }
    for (const name of STENCIL_SETTINGS) {
      const faces = this.#addSettings(gl.STENCIL_TEST, 2);
      follow(device, name, (a, b, c) => (faces[0] = faces[1] = hashArguments(a, b, c)));
      follow(device, `${name}Separate`, (face, a, b, c) => {
        if (face !== gl.BACK) faces[0] = hashArguments(a, b, c);
        if (face !== gl.FRONT) faces[1] = hashArguments(a, b, c);
      });
    }
    device.hooks.onExtension((extension) => {
      for (const name in extension) {
        if (!EXTENSION_SETTINGS.test(name)) continue;
        const hashes = this.#addSettings(undefined, 1);
        follow(device, name, (a, b, c, d, e) => (hashes[0] = hashArguments(a, b, c, d, e)), extension);
      }
    });
    const values = this.clearValues;
    follow(device, 'scissor', (x, y, width, height) => this.#scissor.set(x, y, width, height));
    follow(device, 'clearColor', (r, g, b, a) => ((values[0] = r), (values[1] = g), (values[2] = b), (values[3] = a)));
    follow(device, 'clearDepth', (depth) => (values[4] = depth));
    follow(device, 'clearStencil', (stencil) => (values[5] = stencil));
    const isInView = (/** @type {GLenum} */ target) => Number(target !== gl.TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    follow(device, 'beginQuery', (target) => (this.queries += isInView(target)));
    follow(device, 'endQuery', (target) => (this.queries = Math.max(this.queries - isInView(target), 0)));
    this.reset();
  }

  /**
   * @param {GLenum | undefined} capability
   * @param {number} count
   */
  #addSettings(capability, count) {
    const hashes = Array(count).fill(0);
    this.#settings.push({ capability, hashes });
    return hashes;
  }

  reset() {
    this.clearValues.set([0, 0, 0, 0, 1, 0]);
    this.queries = 0;
  }

  /** The scissor box, or null if the test is off. */
  get scissor() {
    return this.#gl.isEnabled(this.#gl.SCISSOR_TEST) ? this.#scissor : null;
  }

  get discards() {
    return this.#gl.isEnabled(this.#gl.RASTERIZER_DISCARD);
  }

  /**
   * The buffers of a clear that the write masks let it change in whole.
   * @param {number} mask
   */
  unmasked(mask) {
    const { colorMask, depthMask, stencilMask } = this.#state;
    const gl = this.#gl;
    const color = colorMask[0] && colorMask[1] && colorMask[2] && colorMask[3] ? gl.COLOR_BUFFER_BIT : 0;
    return (
      mask &
      (color | (depthMask ? gl.DEPTH_BUFFER_BIT : 0) | ((stencilMask & 0xff) === 0xff ? gl.STENCIL_BUFFER_BIT : 0))
    );
  }

  /**
   * Hashes the state as one eye sees it.
   * @param {Rectangle} eye
   */
  hashDraw(eye) {
    const { colorMask, depthMask } = this.#state;
    let hash = mix(hashOverlap(eye, this.viewport), hashOverlap(eye, this.scissor ?? eye));
    for (const mask of [...colorMask, depthMask]) hash = mix(hash, Number(Boolean(mask)));
    for (const { capability, hashes } of this.#settings)
      hash = !capability || this.#gl.isEnabled(capability) ? hashes.reduce(mix, hash + 1) : mix(hash, 0);
    return hash;
  }
}
