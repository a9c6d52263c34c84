// What the binary sends to a page and what comes back. src/cli/browser/job.rs is the other end.

/**
 * @typedef {object} Job One vertex and one fragment shader, before and after conversion.
 * @property {string} name
 * @property {number} views How many views the converted pair draws at once.
 * @property {Stage} vertex
 * @property {Stage} fragment
 * @property {Settings} settings
 *
 * @typedef {object} Stage
 * @property {string} name
 * @property {string} original With its includes inlined.
 * @property {string} converted With its includes inlined.
 * @property {[string, string][]} defines Macros that the host adds, as name and value.
 * @property {Entry} entry
 *
 * @typedef {object} Entry The part of a manifest entry that a host needs.
 * @property {string} stage
 * @property {{ name: string, role: string, views: string[] }[]} perView
 * @property {string[]} [layered] Samplers that are now arrays, with a layer for each view.
 * @property {{ kind: string, from: string, to: string }[]} renamed
 *
 * @typedef {object} Settings The user's `[verify]` table.
 * @property {string[]} perView Uniforms that differ per eye, split or not.
 * @property {ShapeName | null} geometry
 * @property {[string, Numbers[]][]} attributes
 * @property {[string, Numbers | { views: Numbers[] }][]} uniforms
 * @property {[string, { image: number } | { color: number[] }][]} textures
 * @property {number} tolerance How far a colour channel may differ, of 255.
 *
 * @typedef {number | boolean | number[]} Numbers
 * @typedef {'sphere' | 'cube' | 'quad' | 'points'} ShapeName
 *
 * @typedef {object} Result
 * @property {'passed' | 'different' | 'failed' | 'refused' | 'inconclusive'} status
 * @property {string} [reason] A stable name for the cause, unless it passed.
 * @property {string} [message]
 * @property {string} [log] The compiler's or the linker's words.
 * @property {Measure[]} [images] One for each view of each attachment.
 * @property {string[]} [inputs] The names that the settings could refer to.
 *
 * @typedef {object} Measure
 * @property {number} view
 * @property {string} attachment `color0` and so on, or `depth`.
 * @property {number} drawn Pixels that the original drew.
 * @property {number} different Pixels that differ by more than the tolerance.
 * @property {number} largest The largest difference, of 255.
 * @property {boolean} matches
 * @property {{ original: string, converted: string, difference: string }} [pictures] PNG data URLs.
 */

/** Ends a comparison early, with its result. */
export class Stop extends Error {
  /**
   * @param {Result['status']} status
   * @param {string} reason
   * @param {string} message
   * @param {string} [log]
   */
  constructor(status, reason, message, log) {
    super(message);
    /** @type {Result} */
    this.result = { status, reason, message, log };
  }
}

/**
 * Posts JSON to the binary.
 * @param {string} url
 * @param {unknown} body
 */
export async function post(url, body) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`${url}: ${response.status} ${await response.text()}`);
  return response;
}
