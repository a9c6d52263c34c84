/**
 * How a frame is drawn.
 * - `probe`: two passes, which are recorded and compared.
 * - `waiting`: two passes, while programs link.
 * - `trial`: the first frame of one pass, which is recorded and compared with the probes before it.
 * @typedef {'two-pass' | 'probe' | 'waiting' | 'trial' | 'one-pass'} Mode
 */

/** Two probes in a row show how things move, which the trial needs. */
const GOOD_PROBES = 2;
/** A frame in which something loads may differ between the eyes by chance. */
const BAD_PROBES = 3;
const EMPTY_PROBES = 120;
/** Each of which found something more to wait for. */
const UNREADY_PROBES = 30;
/** In frames: how long to stay in two passes before the first new probe, and at the most. */
const FIRST_WAIT = 8;
const LONGEST_WAIT = 1024;
/** After one pass has had to be left. Each further time it is four times as long, so the app does not flap. */
const WAIT_AFTER_LEAVING = 150;
/** A stretch of one pass this long forgives the times before it. */
const LONG_STRETCH = 3600;
/** Three months of frames, and still an integer that V8 holds without allocating. */
const FOR_GOOD = 1e9;

/** Allows a burst of events, and then one every so many frames. */
class TokenBucket {
  /**
   * @param {number} burst
   * @param {number} frames
   */
  constructor(burst, frames) {
    this.cost = frames;
    this.most = this.saved = burst * frames;
  }

  refill() {
    if (this.saved < this.most) this.saved++;
  }

  take() {
    if (this.saved < this.cost) return false;
    this.saved -= this.cost;
    return true;
  }
}

/** Decides how each frame is drawn, from what came of those before. It knows nothing of GL or WebXR. */
export class Policy {
  /** @type {Mode} */
  mode = 'probe';
  #goodProbes = 0;
  #badProbes = 0;
  #emptyProbes = 0;
  #unreadyProbes = 0;
  #wait = 0;
  #nextWait = FIRST_WAIT;
  #timesLeft = 0;
  #onePassFrames = 0;
  #forUnseenDraws = new TokenBucket(12, 30);
  #forHints = new TokenBucket(3, 72);
  #report;

  /** @param {(way: 'one-pass' | 'two-pass', reason: string) => void} report Is told where it settles. */
  constructor(report) {
    this.#report = report;
  }

  startProbing() {
    this.mode = 'probe';
    this.#goodProbes = this.#badProbes = this.#emptyProbes = this.#unreadyProbes = 0;
  }

  /** @param {boolean} isBusy Whether any program is still being converted or linked. */
  beginFrame(isBusy) {
    this.#forUnseenDraws.refill();
    this.#forHints.refill();
    if (this.mode === 'waiting' && !isBusy) this.mode = 'probe';
    else if (this.mode === 'two-pass' && --this.#wait < 0) this.startProbing();
    else if (this.mode === 'one-pass' && ++this.#onePassFrames === LONG_STRETCH) this.#timesLeft = 0;
  }

  onEmptyProbe() {
    if (++this.#emptyProbes >= EMPTY_PROBES)
      this.fallBack('the app draws nothing into its layer during the frame callback');
  }

  /** @param {string} objection */
  onBadProbe(objection) {
    this.mode = 'probe';
    this.#goodProbes = 0;
    if (++this.#badProbes >= BAD_PROBES) this.fallBack(objection);
  }

  /** @param {boolean} isReady Whether all that one pass needs is there. */
  onGoodProbe(isReady) {
    this.#emptyProbes = 0;
    if (!isReady && ++this.#unreadyProbes >= UNREADY_PROBES)
      return this.fallBack('the app keeps changing its programs or framebuffers');
    this.#goodProbes = isReady ? this.#goodProbes + 1 : 0;
    this.mode = !isReady ? 'waiting' : this.#goodProbes >= GOOD_PROBES ? 'trial' : 'probe';
  }

  onTrialPassed() {
    this.mode = 'one-pass';
    this.#onePassFrames ||= 1;
    this.#report('one-pass', 'the eyes differ only in the camera');
  }

  /** @param {string} description What one pass has met that no probe has seen. */
  onUnseenDraw(description) {
    if (this.#forUnseenDraws.take()) this.startProbing();
    else this.fallBack(`the app keeps drawing something new (${description})`);
  }

  /** Something hints that the scene has changed. Most hints are harmless, so this one may have to be repeated. */
  onHint() {
    if (this.#forHints.take()) this.startProbing();
  }

  /** @param {string} reason */
  fallBack(reason) {
    const wait = this.#onePassFrames ? WAIT_AFTER_LEAVING * 4 ** this.#timesLeft++ : this.#nextWait;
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
    this.mode = 'two-pass';
    this.#wait = Math.min(frames, FOR_GOOD);
    this.#onePassFrames = 0;
    this.#report('two-pass', reason);
  }
}
