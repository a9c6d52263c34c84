import { EYE_VALUES } from '../eyes/rules.js';
import { newId } from '../gl/hash.js';
/** @import { Rectangle } from '../../runtime/rectangle.js' */
/** @import { ViewChange } from '../eyes/stereo.js' */

/** What every twin is told of the eyes. */
export class EyeValues {
  values = new Float32Array(2 * EYE_VALUES.length * 4);
  /** Changes with the values, which is rare: the way from the first view to an eye is the same wherever the head is. */
  version = 0;
  /** Counts frames. */
  frame = 0;
  #next = this.values.slice();

  /** @param {ViewChange[]} changes From the view that the app draws to each eye. */
  constructor(changes) {
    this.changes = changes;
  }

  /** The distance between the eyes, in the app's units. */
  get apart() {
    return Math.abs(this.changes[0].shift[0] - this.changes[1].shift[0]);
  }

  /**
   * @param {Rectangle[]} viewports The eyes', in the app's layer.
   * @param {Rectangle} viewport The one that they are drawn in.
   */
  update(viewports, viewport) {
    const next = this.#next;
    for (let eye = 0; eye < 2; eye++) {
      const { lens, clipShift, appShift, projection } = this.changes[eye];
      const at = eye * EYE_VALUES.length * 4;
      next.set(lens, at);
      next.set(clipShift, at + 4);
      next.set(appShift, at + 8);
      next[at + 12] = viewports[eye].x - viewport.x;
      next[at + 13] = viewports[eye].y - viewport.y;
      // Its dot product with a point in clip space is the point's w in eye space.
      next[at + 18] = 1 / projection[14];
      next[at + 19] = projection[10] / projection[14];
    }
    this.frame++;
    for (let i = 0; i < next.length; i++) {
      if (next[i] === this.values[i]) continue;
      this.values.set(next);
      this.version = newId();
    }
  }
}
