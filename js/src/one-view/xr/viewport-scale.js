import { native } from './native.js';

/** In Chromium, only the layer that is asked first gets a new viewport scale. One that was hidden then has to be told. */
export class ViewportScale {
  /** What the app last asked for. */
  #wanted = 1;
  /** @type {WeakMap<object, number>} The scale that each layer had when it was last shown. */
  #hiddenScales = new WeakMap();
  /** @type {object | null} */
  #shown = null;
  /** The shown layer's. */
  #current = 1;
  #isLayerBehind = false;

  /** @param {number} scale */
  request(scale) {
    this.#wanted = scale;
  }

  /** @param {object} layer A new one, which has the scale that is in force. */
  add(layer) {
    this.#hiddenScales.set(layer, this.#current);
  }

  /** @param {object} layer The one that this frame shows. */
  beginFrame(layer) {
    if (layer === this.#shown) return;
    if (this.#shown) this.#hiddenScales.set(this.#shown, this.#current);
    this.#isLayerBehind = (this.#hiddenScales.get(layer) ?? this.#current) !== this.#current;
    this.#shown = layer;
  }

  /** Whether the shown layer's viewports may differ from what they last were. */
  get hasChanged() {
    return this.#isLayerBehind || this.#current !== this.#wanted;
  }

  /** @param {readonly XRView[]} views Their viewports are about to be asked of the shown layer. */
  apply(views) {
    if (!this.hasChanged) return;
    // Only a change takes effect, so this asks for a slightly different scale, and for the real one in the next frame.
    const epsilon = this.#isLayerBehind && this.#current === this.#wanted ? (this.#wanted < 1 ? 1e-6 : -1e-6) : 0;
    this.#current = this.#wanted + epsilon;
    this.#isLayerBehind = false;
    for (const view of views) native.requestViewportScale?.call(view, this.#current);
  }
}
