import { Rectangle } from '../../runtime/rectangle.js';
import { contains, overlaps } from '../gl/areas.js';
import { native } from './native.js';
/** @import { ArrayLayer } from '../../runtime/layer.js' */
/** @import { AppLayer } from './layers.js' */

/** Where a frame's views are drawn. */
export class Viewports {
  /** The eyes', side by side as the app's layer has them. */
  eyes = [new Rectangle(), new Rectangle()];
  /** In one pass: that of the first view, in the multiview target, and that of the second, whose draws are dropped. */
  first = new Rectangle();
  second = new Rectangle();

  /**
   * @param {AppLayer} app Its layer is shown.
   * @param {readonly XRView[]} views
   */
  readFromApp({ binding, layer }, views) {
    for (let eye = 0; eye < 2; eye++) {
      const { x, y, width, height } = binding
        ? native.getViewSubImage.call(binding, layer, views[eye]).viewport
        : native.getViewport.call(layer, views[eye]);
      this.eyes[eye].set(x, y, width, height);
    }
    this.#placeViews(0, 0);
  }

  /** @param {ArrayLayer} array It is shown in place of the app's layer, and its images are fetched. */
  readFromArray({ images, layer }) {
    for (let eye = 0; eye < 2; eye++) {
      const { x, y } = this.eyes[eye];
      const { width, height } = images[eye].viewport;
      // Its size may have been rounded otherwise than the app's layer's.
      this.eyes[eye].set(x && Math.max(x, layer.textureWidth), y && Math.max(y, layer.textureHeight), width, height);
    }
    this.#placeViews(images[0].viewport.x, images[0].viewport.y);
  }

  /**
   * @param {number} x
   * @param {number} y
   */
  #placeViews(x, y) {
    const { eyes, first } = this;
    first.set(x, y, eyes[0].width, eyes[0].height);
    const other = eyes[overlaps(first, eyes[1]) ? 0 : 1];
    this.second.set(other.x, other.y, other.width, other.height);
  }

  /** Why one pass cannot draw them, or null. */
  get obstacle() {
    const { 0: left, 1: right } = this.eyes;
    if (left.width !== right.width || left.height !== right.height) return 'the eyes differ in size';
    return contains(left, right) ? 'the eyes share their pixels' : null;
  }
}
