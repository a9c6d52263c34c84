// What the app is shown in place of its two eyes while one pass is drawn. The less that changes, the safer it is.

/**
 * @typedef {object} Views
 * @property {1 | 2} count With two, the second view's draws are dropped.
 * @property {'left eye' | 'widened' | 'behind the eyes'} first Widened, it stays where the left eye is, and so does its middle ray.
 * @property {boolean} isSecondEmpty It sees nothing, so an app that culls has nothing to draw for it.
 */

/** @type {Views} Saves the app's JS the second eye. */
export const ONE_AT_LEFT_EYE = { count: 1, first: 'widened', isSecondEmpty: false };
/** @type {Views} The same, for an engine that puts its camera where the eyes' outer planes meet. */
export const ONE_BEHIND_EYES = { count: 1, first: 'behind the eyes', isSecondEmpty: false };
/** @type {Views} The app keeps its count of views and cameras. */
export const SECOND_EMPTY = { count: 2, first: 'widened', isSecondEmpty: true };
/** @type {Views} For an app that culls, when the right eye's own draws are needed. */
export const FIRST_WIDENED = { count: 2, first: 'widened', isSecondEmpty: false };
/** @type {Views} The app sees no change, but it must draw the same things for both eyes. */
export const UNCHANGED = { count: 2, first: 'left eye', isSecondEmpty: false };

/** A trial can fail by chance, when something jumps in that very frame. */
const MOST_FAILED_TRIALS = 3;

/** Chooses the views from what the app has been seen to do. */
export class ViewChoice {
  #engine;
  /** It counts its views, or tells them apart. */
  #needsTwoViews = false;
  /** It does something else when its views were changed. */
  #reactsToViews = false;
  /** Something can be drawn or checked only by the right eye's own draws. */
  #needsRightEye = false;
  /** It leaves out of each eye what that eye cannot see. */
  #cullsPerEye = false;
  #hasPassedTrial = false;
  #failedTrials = 0;

  /** @param {import('./engines.js').Engine | null} engine */
  constructor(engine) {
    this.#engine = engine;
  }

  get views() {
    const prefersUnchanged = this.#reactsToViews || this.#needsRightEye;
    if (!this.#needsTwoViews && !prefersUnchanged) return this.#engine?.views ?? ONE_AT_LEFT_EYE;
    if (!this.#cullsPerEye && (prefersUnchanged || this.#engine)) return UNCHANGED;
    return this.#needsRightEye ? FIRST_WIDENED : SECOND_EMPTY;
  }

  /**
   * @param {object} seen
   * @param {number} seen.extraReads Reads of the views other than by looping over them.
   * @param {boolean} seen.cullsPerEye
   * @param {boolean} seen.needsRightEye
   * @param {boolean} [seen.hasRenderTargets]
   */
  onProbe({ extraReads, cullsPerEye, needsRightEye, hasRenderTargets }) {
    this.#reactsToViews ||= Boolean(hasRenderTargets && this.#engine?.fitsShadowsToView);
    this.#needsTwoViews ||= extraReads > (this.#engine?.extraReads ?? 0);
    this.#cullsPerEye ||= cullsPerEye;
    this.#needsRightEye ||= needsRightEye;
  }

  onTrialPassed() {
    this.#hasPassedTrial = true;
    this.#failedTrials = 0;
  }

  /** @returns {boolean} Whether there is anything left to try. */
  onTrialFailed() {
    // Views that have passed before get a second chance.
    if (++this.#failedTrials > Number(this.#hasPassedTrial)) this.#reactsToViews = true;
    return this.#failedTrials < MOST_FAILED_TRIALS;
  }

  /** The app has looked for a second view that was not there. */
  onSecondViewMissed() {
    this.#needsTwoViews = this.#reactsToViews = true;
  }
}
