/** Calls back once a frame: on the session's clock while there is one, and else on the window's. */
export class Loop {
  /** @type {((time: number, frame?: XRFrame) => void) | null} */
  callback = null;
  /** @type {XRSession | null} */
  session = null;
  // Requests are never cancelled, only ignored when they arrive: some polyfills cannot cancel.
  #windowOwesFrame = false;
  /** @type {XRSession | null} */
  #sessionOwingFrame = null;

  #onWindowFrame = (/** @type {number} */ time) => {
    this.#windowOwesFrame = false;
    if (!this.session) this.#run(time, undefined);
  };

  #onSessionFrame = (/** @type {number} */ time, /** @type {XRFrame} */ frame) => {
    if (frame.session === this.#sessionOwingFrame) this.#sessionOwingFrame = null;
    if (frame.session === this.session) this.#run(time, frame);
  };

  /**
   * @param {number} time
   * @param {XRFrame | undefined} frame
   */
  #run(time, frame) {
    // Asked for first, so that a callback that throws does not end the loop.
    this.request();
    this.callback?.(time, frame);
  }

  request() {
    const { session } = this;
    if (!this.callback) return;
    if (session && session !== this.#sessionOwingFrame) {
      this.#sessionOwingFrame = session;
      session.requestAnimationFrame(this.#onSessionFrame);
    } else if (!session && !this.#windowOwesFrame) {
      this.#windowOwesFrame = true;
      requestAnimationFrame(this.#onWindowFrame);
    }
  }
}
