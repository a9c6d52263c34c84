/** @typedef {'app' | 'unsure' | 'views'} Blame Whether an exception is the app's own, or comes of the views that it was shown. */

/**
 * @typedef {object} FrameListener
 * @property {XRFrameRequestCallback} beginFrame
 * @property {() => void} endFrame
 * @property {(error: unknown) => Blame} onError
 */

/** A session's frame callbacks. It runs them one by one, as the browser does, and knows which is a frame's first and last. */
export class FrameQueue {
  /** @type {(XRFrameRequestCallback | null)[]} The first `count` are waiting, in order. */
  #callbacks = [];
  /** @type {number[]} */
  #handles = [];
  #count = 0;
  /** How many of the running frame's callbacks have yet to start. */
  #due = 0;
  #isInFrame = false;
  #isInCallback = false;
  /** What a callback that was revived had thrown. If it throws that again, the page has been told already. */
  #reported = '';
  #session;
  #native;
  #listener;

  /**
   * @param {XRSession} session
   * @param {Pick<XRSession, 'requestAnimationFrame' | 'cancelAnimationFrame'>} native
   * @param {FrameListener} listener
   */
  constructor(session, native, listener) {
    this.#session = session;
    this.#native = native;
    this.#listener = listener;
  }

  /** @param {XRFrameRequestCallback} callback */
  request(callback) {
    const handle = this.#native.requestAnimationFrame.call(this.#session, this.#run);
    this.#callbacks[this.#count] = callback;
    this.#handles[this.#count++] = handle;
    return handle;
  }

  /** @param {number} handle */
  cancel(handle) {
    this.#native.cancelAnimationFrame.call(this.#session, handle);
    const at = this.#handles.indexOf(handle);
    if (at < 0 || at >= this.#count) return;
    this.#remove(at);
    if (!this.#isInCallback) this.#endIfOver();
  }

  /** @param {number} at */
  #remove(at) {
    if (at < this.#due) this.#due--;
    for (let i = at + 1; i < this.#count; i++) {
      this.#callbacks[i - 1] = this.#callbacks[i];
      this.#handles[i - 1] = this.#handles[i];
    }
    this.#callbacks[--this.#count] = null;
  }

  /** @type {XRFrameRequestCallback} */
  #run = (time, frame) => {
    const callback = this.#callbacks[0];
    if (!callback) return;
    if (!this.#isInFrame) {
      this.#isInFrame = true;
      this.#due = this.#count;
      this.#listener.beginFrame(time, frame);
    }
    this.#remove(0);
    const reported = this.#reported;
    this.#reported = '';
    this.#isInCallback = true;
    try {
      callback(time, frame);
    } catch (error) {
      const blame = this.#listener.onError(error);
      // A loop that asks for its next frame last would have ended through our fault.
      if (blame !== 'app' && this.#count === this.#due) {
        this.request(callback);
        if (blame === 'unsure') this.#reported = String(error);
      }
      if (blame !== 'views' && !(reported && reported === String(error))) throw error;
    } finally {
      this.#isInCallback = false;
      this.#endIfOver();
    }
  };

  #endIfOver() {
    if (!this.#isInFrame || this.#due) return;
    this.#isInFrame = false;
    this.#listener.endFrame();
  }
}
