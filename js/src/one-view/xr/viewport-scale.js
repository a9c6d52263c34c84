import { native } from './native.js';

/** In Chromium, only the layer that is asked first hears of a new viewport scale. One that was hidden then has to be told. */
export class ViewportScale {
  /** What the app last asked for. */
  #wanted = 1;
  /** @type {WeakMap<object, number>} */
  #heard = new WeakMap();
  /** @type {object | null} */
  #shown = null;
  /** What the shown layer has heard. */
  #current = 1;
  #isLayerBehind = false;

  /** @param {number} scale */
  request(scale) {
    this.#wanted = scale;
  }

  /** @param {object} layer A new one, which has the scale that is in force. */
  add(layer) {
    this.#heard.set(layer, this.#current);
  }

  /** @param {object} layer The one that this frame shows. */
  beginFrame(layer) {
    if (layer === this.#shown) return;
    if (this.#shown) this.#heard.set(this.#shown, this.#current);
    this.#isLayerBehind = (this.#heard.get(layer) ?? this.#current) !== this.#current;
    this.#shown = layer;
  }

  /** Whether the shown layer's viewports may differ from what they last were. */
  get hasChanged() {
    return this.#isLayerBehind || this.#current !== this.#wanted;
  }

  /** @param {readonly XRView[]} views Their viewports are about to be asked of the shown layer. */
  apply(views) {
    if (!this.hasChanged) return;
    // Only a change is heard, so this asks for a scale a hair away, and for the real one in the next frame.
    const hair = this.#isLayerBehind && this.#current === this.#wanted ? (this.#wanted < 1 ? 1e-6 : -1e-6) : 0;
    this.#current = this.#wanted + hair;
    this.#isLayerBehind = false;
    for (const view of views) native.requestViewportScale?.call(view, this.#current);
  }
}
