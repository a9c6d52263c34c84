// Runs the comparison on this device's own driver, and tells the terminal.

import { Comparer } from '../compare.js';
import { post } from '../job.js';

/**
 * @import { Outcome } from '../compare.js'
 * @import { Result } from '../job.js'
 */

/**
 * @typedef {object} Listed A pair, as the server lists it.
 * @property {string} id Changes when anything about the pair does.
 * @property {string} name
 * @property {boolean} hasJob False if it was refused or has no other stage.
 * @property {Result | null} result
 */

/**
 * The page is of use without the terminal, so a failure here stops nothing.
 * @param {object} message
 */
export async function tellTerminal(message) {
  await post('results', message).catch(console.warn);
}

export class Checks {
  #comparer = new Comparer();
  /** @type {Map<string, Result>} By id. */
  #results = new Map();
  #runs = 0;

  get renderer() {
    return this.#comparer.describe().renderer;
  }

  /**
   * @param {Listed} pair
   * @param {{ pictures: boolean }} options
   * @returns {Promise<Outcome | undefined>} Nothing if the pair has changed or the server has gone.
   */
  async compare(pair, options) {
    if (!pair.hasJob && pair.result) return { result: pair.result };
    const response = await fetch(`pairs/${pair.id}`).catch(() => undefined);
    if (!response?.ok) return undefined;
    const job = await response.json();
    const comparer = this.#comparer;
    const outcome = await comparer.compare(job, options);
    if (outcome.result.reason === 'browser-died' && comparer === this.#comparer) this.#comparer = new Comparer();
    return outcome;
  }

  /**
   * Gives each pair its result, comparing those that are new. A later call takes over.
   * @param {Listed[]} pairs
   * @param {(pair: Listed) => void} onResult
   */
  async run(pairs, onResult) {
    const run = ++this.#runs;
    const earlier = this.#results;
    const results = (this.#results = new Map([...earlier].filter(([id]) => pairs.some((pair) => pair.id === id))));
    for (const pair of pairs) {
      const known = results.get(pair.id);
      const result = known ?? (await this.compare(pair, { pictures: false }))?.result;
      if (!result || run !== this.#runs) return;
      results.set(pair.id, (pair.result = result));
      onResult(pair);
      if (!known) await tellTerminal({ compared: { id: pair.id, result: { ...result, inputs: [] } } });
    }
    if (pairs.length > 0) await tellTerminal({ finished: pairs.map(({ result }) => result?.status) });
  }
}
