/** Longer than this, the app has paused, and it says nothing of when it will draw. */
const LONGEST_GAP = 12;

/** How often an app draws. A layer that is newly shown has no picture, so the switch waits for a frame that will have one. */
export class Cadence {
  /** Frames from the last drawn one to the one before it, and from it to now. */
  #gap = 1;
  #since = 0;

  /** @param {boolean} hasDrawn */
  endFrame(hasDrawn) {
    this.#since++;
    if (!hasDrawn) return;
    this.#gap = this.#since > LONGEST_GAP ? 1 : this.#since;
    this.#since = 0;
  }

  /** The frames that follow are not watched. */
  skip() {
    this.#since = LONGEST_GAP;
  }

  /** Whether the next frame is expected to be drawn. */
  get drawsNext() {
    return this.#since + 1 === this.#gap;
  }

  /** Whether the last frame was expected to be, and was not. */
  get isOverdue() {
    return this.#since >= this.#gap;
  }
}
