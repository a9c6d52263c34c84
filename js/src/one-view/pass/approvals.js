import { Knowledge } from '../eyes/knowledge.js';
/** @import { Drawn } from '../gl/textures.js' */

/** Ten degrees, or a step: enough to bring what was at the edge before both eyes. */
const TURN = Math.cos((10 * Math.PI) / 180);
const STEP = 0.3;

/** Which programs, textures and targets one pass may draw without a look. */
export class Approvals {
  /** An approval holds only under the knowledge that it was given with. */
  knowledge = new Knowledge();
  /** @type {Set<Drawn>} Those that only one eye has shown. They hold until the head has moved. */
  #unproven = new Set();
  /** The head's matrix when the first of them was let through, or NaN. */
  #head = new Float32Array(16).fill(NaN);

  forget() {
    this.knowledge = new Knowledge(this.knowledge.units.scale);
    this.#unproven.clear();
  }

  /** @param {Drawn} thing */
  approve(thing) {
    thing.approvedBy = this.knowledge;
    this.#unproven.delete(thing);
  }

  /** @param {Drawn} thing */
  letThrough(thing) {
    if (thing.approvedBy === this.knowledge) return;
    if (!this.#unproven.size) this.#head.fill(NaN);
    thing.approvedBy = this.knowledge;
    this.#unproven.add(thing);
  }

  /** @param {Float32Array} head */
  hasMovedOn(head) {
    const then = this.#head;
    if (!this.#unproven.size) return false;
    if (Number.isNaN(then[0])) then.set(head);
    const facing = head[8] * then[8] + head[9] * then[9] + head[10] * then[10];
    return facing < TURN || (head[12] - then[12]) ** 2 + (head[14] - then[14]) ** 2 > STEP ** 2;
  }

  withdrawUnproven() {
    for (const thing of this.#unproven) thing.approvedBy = null;
    this.#unproven.clear();
  }
}
