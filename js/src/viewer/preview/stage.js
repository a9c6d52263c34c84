// The live view: on the page, flat or side by side, and in VR.

import { createMultiview } from '../../runtime.js';
import { DISTANCE, FAR, NEAR } from '../inputs/cameras.js';
import { multiply, perspective, rotation, translation } from '../inputs/matrix.js';
import { Model } from './model.js';
import { Sign } from './sign.js';

/**
 * @import { Outcome } from '../compare.js'
 * @import { Eye } from '../inputs/cameras.js'
 * @import { Matrix } from '../inputs/matrix.js'
 */

/** @typedef {ReturnType<typeof createMultiview>} Runtime */

/** How many frames a time is the median of. */
const SAMPLES = 31;
const EYE_SEPARATION = 0.12;
/** Puts the mesh in front of where the viewer starts. */
const PLACEMENT = translation(0, 0, -DISTANCE);
const IS_STILL = matchMedia('(prefers-reduced-motion: reduce)').matches;

export class Stage {
  /** On the page, one view rather than two. */
  isFlat = false;
  /** The user's choice. */
  twoPass = false;
  /** What the sign in VR says. */
  lines = [''];
  /** Why the shader is not shown, or what the runtime warned of. */
  trouble = '';

  #gl;
  #runtime;
  #sign;
  #frames = 0;
  /** @type {Outcome['shown']} */
  #shown;
  /** @type {Model | undefined} */
  #model;
  /** @type {{ multiview: number[], twoPass: number[] }} Milliseconds, for the last frames. */
  #times = { multiview: [], twoPass: [] };

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {number} views What the shaders were converted for, and at least 2.
   */
  constructor(canvas, views) {
    const gl = canvas.getContext('webgl2', { alpha: false });
    if (!gl) throw new Error('this browser has no WebGL2');
    this.#gl = gl;
    this.views = views;
    this.#runtime = createMultiview(gl, { views, onWarning: ({ message }) => (this.trouble = message) });
    this.hasMultiview = this.#runtime.path !== 'two-pass';
    this.#sign = new Sign(gl, this.#runtime, views);
    canvas.addEventListener('webglcontextrestored', () => {
      this.#sign = new Sign(gl, this.#runtime, views);
      this.#model = undefined;
      this.show(this.#shown);
    });
    this.#runtime.setAnimationLoop((time, frame) => this.#drawFrame(time, frame));
  }

  get session() {
    return this.#runtime.session;
  }

  /** The runtime's path for two eyes. */
  get path() {
    this.#chooseWay(this.twoPass);
    return this.#runtime.path;
  }

  /** Milliseconds of CPU time per frame, for each way that has been used. */
  get times() {
    /** @type {(times: number[]) => number | undefined} */
    const median = (times) => [...times].sort((a, b) => a - b)[times.length >> 1];
    return { multiview: median(this.#times.multiview), twoPass: median(this.#times.twoPass) };
  }

  /** @param {Outcome['shown']} shown Nothing clears the stage. */
  show(shown) {
    this.#model?.dispose();
    [this.#shown, this.#model, this.trouble] = [shown, undefined, ''];
    this.#forgetTimes();
    try {
      this.#model = shown && new Model(this.#gl, this.#runtime, shown);
    } catch (error) {
      this.trouble = error instanceof Error ? error.message : String(error);
    }
  }

  /** @param {XRSession} session */
  async present(session) {
    this.#forgetTimes();
    session.addEventListener('end', () => this.#forgetTimes());
    await this.#runtime.setSession(session);
  }

  #forgetTimes() {
    this.#times = { multiview: [], twoPass: [] };
  }

  /** @param {boolean} twoPass */
  #chooseWay(twoPass) {
    // A single-view shader cannot be drawn into a multiview framebuffer, and a headset has two views.
    const cannotBeOnePass = this.#model?.isSingleView || (this.session !== null && this.views !== 2);
    this.#runtime.twoPass = twoPass || cannotBeOnePass;
  }

  /** @type {(time: number, frame?: XRFrame) => void} */
  #drawFrame(time, frame) {
    const model = rotation(0.35, IS_STILL ? 0.5 : 0.7 * Math.sin(time / 2500), 0);
    const eyes = frame ? this.#headsetEyes(frame, model) : this.#pageEyes(model);
    if (eyes.length === 0) return;
    this.#gl.clearColor(0.055, 0.067, 0.09, 1);
    this.#model?.prepare(eyes);
    if (frame) this.#sign.prepare(this.lines, eyes);
    // On the page the two ways take turns to be timed, each as the first work of a frame, so that
    // neither has the warmer caches. The chosen way then draws over the other.
    const hasOtherWay = !frame && eyes.length > 1 && this.hasMultiview && this.#model?.isSingleView === false;
    const timesOtherWay = hasOtherWay && this.#frames++ % 2 === 0;
    const start = performance.now();
    const wasDrawn = this.#render(eyes, frame, this.twoPass !== timesOtherWay);
    if (wasDrawn && this.#model && eyes.length > 1) this.#record(performance.now() - start);
    if (timesOtherWay) this.#render(eyes, frame, this.twoPass);
  }

  /** @type {(eyes: Eye[], frame: XRFrame | undefined, twoPass: boolean) => boolean} */
  #render(eyes, frame, twoPass) {
    this.#chooseWay(twoPass);
    return this.#runtime.render(frame ?? eyes, () => {
      this.#model?.draw();
      if (frame) this.#sign.draw();
    });
  }

  /** @param {number} milliseconds Of the render that has just ended. */
  #record(milliseconds) {
    const times = this.#runtime.path === 'two-pass' ? this.#times.twoPass : this.#times.multiview;
    if (times.push(milliseconds) > SAMPLES) times.shift();
  }

  /** @type {(frame: XRFrame, model: Matrix) => Eye[]} */
  #headsetEyes(frame, model) {
    const space = this.#runtime.referenceSpace;
    return [...((space && frame.getViewerPose(space)?.views) ?? [])].map((view, index) => ({
      index,
      side: 0,
      projection: [...view.projectionMatrix],
      view: multiply([...view.transform.inverse.matrix], PLACEMENT),
      model,
    }));
  }

  /** @type {(model: Matrix) => Eye[]} */
  #pageEyes(model) {
    const count = this.isFlat ? 1 : this.views;
    const aspect = this.#gl.drawingBufferWidth / count / this.#gl.drawingBufferHeight;
    const up = 0.5 / Math.min(1, aspect);
    const projection = perspective({ left: up * aspect, right: up * aspect, down: up, up, near: NEAR, far: FAR });
    return Array.from({ length: count }, (_, index) => {
      const view = multiply(translation(((count - 1) / 2 - index) * EYE_SEPARATION, 0, 0), PLACEMENT);
      return { index, side: 0, projection, view, model };
    });
  }
}
