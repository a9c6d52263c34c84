import { newId } from './hash.js';

/** A program, texture, buffer, vertex array or framebuffer. */
export class Resource {
  id = newId();
  /** The number of the last probe frame that found it drawn alike for both eyes. */
  coveredAt = -1;
  /** How many probe frames there had been when it was first used. */
  firstUsedAt = -1;
}

/** What probe frames keep missing is not drawn into the layer, or not in view. */
const PROBES_FOR_A_RESOURCE = 12;

/** Which resources the probe frames have seen, so that the use of another can call for a new one. */
export class Coverage {
  /** A resource was used for the first time since the last probe frame. */
  hasNew = false;
  /** One is in use that the last probe frames missed. A turn of the head may bring it before both eyes. */
  hasMissed = false;
  #probes = 0;
  /** What earlier probe frames found no longer counts. */
  #firstValid = 0;

  /** @param {Resource} resource */
  covers(resource) {
    return resource.coveredAt >= this.#firstValid;
  }

  /**
   * @param {Resource} resource
   * @returns {boolean} Whether this is its first use.
   */
  use(resource) {
    if (resource.coveredAt >= this.#firstValid) return false;
    if (resource.firstUsedAt >= this.#firstValid) {
      this.hasMissed ||= this.#probes - resource.firstUsedAt < PROBES_FOR_A_RESOURCE;
      return false;
    }
    resource.firstUsedAt = this.#probes;
    return (this.hasNew = true);
  }

  /** @param {Iterable<Resource>} covered By a probe frame that found nothing wrong. */
  addProbe(covered) {
    this.#probes++;
    for (const resource of covered) resource.coveredAt = this.#probes;
    this.hasNew = this.hasMissed = false;
  }

  forget() {
    this.#firstValid = ++this.#probes;
  }
}
