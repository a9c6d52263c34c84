import { AT_THE_LEFT_EYE, BEHIND_THE_EYES } from './eyes/stereo.js';

/**
 * How a frame is drawn. A look is two passes that are recorded and judged. A trial is the first frame of
 * one pass after looks, and is recorded too.
 * @typedef {'two-pass' | 'look' | 'trial' | 'one-pass'} Step
 */

/** Two looks show what stands still, which the trial needs. */
const GOOD_LOOKS = 2;
/** A frame in which something loads may differ between the eyes by chance. */
const BAD_LOOKS = 3;
const EMPTY_LOOKS = 120;
/** In frames: how long to stay in two passes before the first fresh look, and at the most. */
const FIRST_WAIT = 8;
const LONGEST_WAIT = 1024;
/** After one pass has had to be given up. Each further time it is four times as long, so the app does not flap. */
const WAIT_AFTER_FALL = 600;

/** Allows some looks at once, and then one now and then. */
class Allowance {
  /**
   * @param {number} burst
   * @param {number} frames For each look after that.
   */
  constructor(burst, frames) {
    this.cost = frames;
    this.most = this.saved = burst * frames;
  }

  earn() {
    if (this.saved < this.most) this.saved++;
  }

  spend() {
    if (this.saved < this.cost) return false;
    this.saved -= this.cost;
    return true;
  }
}

/** Decides how each frame is drawn, from what came of those before. It knows nothing of GL or WebXR. */
export class Policy {
  /** @type {Step} */
  step = 'look';
  placement = BEHIND_THE_EYES;
  #goodLooks = 0;
  #badLooks = 0;
  #emptyLooks = 0;
  #wait = 0;
  #nextWait = FIRST_WAIT;
  #falls = 0;
  #wasInOnePass = false;
  #forNews = new Allowance(8, 30);
  #forHints = new Allowance(3, 300);
  #report;

  /** @param {(way: 'one-pass' | 'two-pass', reason: string) => void} report Hears where it settles. */
  constructor(report) {
    this.#report = report;
  }

  look() {
    this.step = 'look';
    this.#goodLooks = this.#badLooks = this.#emptyLooks = 0;
  }

  /** Call it after every frame. */
  passTime() {
    this.#forNews.earn();
    this.#forHints.earn();
    if (this.step === 'two-pass' && --this.#wait <= 0) this.look();
  }

  sawNothing() {
    if (++this.#emptyLooks >= EMPTY_LOOKS)
      this.fallBack('the app draws nothing into its layer during the frame callback');
  }

  /** @param {string} objection */
  sawFault(objection) {
    this.#goodLooks = 0;
    if (++this.#badLooks >= BAD_LOOKS) this.fallBack(objection);
  }

  /** @returns {boolean} Whether there have been enough good looks for a trial. */
  sawNoFault() {
    return ++this.#goodLooks >= GOOD_LOOKS;
  }

  tryOnePass() {
    this.step = 'trial';
  }

  passedTrial() {
    this.step = 'one-pass';
    this.#wasInOnePass = true;
    this.#report('one-pass', 'the eyes differ only in the camera');
  }

  /** @param {string} objection What the app does differently with the view where it is. */
  moveView(objection) {
    if (this.placement === AT_THE_LEFT_EYE) this.giveUp(objection);
    else this.placement = AT_THE_LEFT_EYE;
  }

  /** @param {string} news What one pass has drawn that no look has seen. */
  heard(news) {
    if (this.#forNews.spend()) this.look();
    else this.fallBack(`the app keeps drawing something new (${news})`);
  }

  /**
   * Something hints that the scene has changed. Most hints are harmless, so they may have to wait.
   * @returns {boolean} Whether a look follows.
   */
  tookHint() {
    if (!this.#forHints.spend()) return false;
    this.look();
    return true;
  }

  /** @param {string} reason */
  fallBack(reason) {
    const wait = this.#wasInOnePass ? WAIT_AFTER_FALL * 4 ** this.#falls++ : this.#nextWait;
    this.#nextWait = Math.min(2 * wait, LONGEST_WAIT);
    this.#stayInTwoPasses(reason, wait);
  }

  /** @param {string} reason One that no later frame can disprove. */
  giveUp(reason) {
    this.#stayInTwoPasses(reason, FOR_GOOD);
  }

  /**
   * @param {string} reason
   * @param {number} frames
   */
  #stayInTwoPasses(reason, frames) {
    this.step = 'two-pass';
    this.#wait = Math.min(frames, FOR_GOOD);
    this.#wasInOnePass = false;
    this.#report('two-pass', reason);
  }
}

/** Three months of frames, and still an integer that V8 holds without allocating. */
const FOR_GOOD = 1e9;
