// Tells when a result comes from what this device lacks, and says so in its place.

import { findSplit, rootOf } from './host-names.js';

/**
 * @import { Device } from './gl/device.js'
 * @import { Interface } from './gl/program.js'
 * @import { Job, Result } from './job.js'
 * @import { Hints } from './source.js'
 */

/**
 * Without its extension the original does not compile, or takes an `#else` that the conversion, in
 * which the feature is built in, never takes.
 * @param {Result} result
 * @param {Device} device The one that the original was given to.
 * @param {Hints} hints
 * @returns {Result}
 */
export function blameExtensions(result, device, { words }) {
  const lacking = device.lackingExtensions.filter(({ macro }) => words.vertex.has(macro) || words.fragment.has(macro));
  const names = lacking.map(({ name }) => name);
  const isUnfair = result.status === 'different' || result.reason === 'original-invalid';
  // The other colour attachments were not compared.
  const isPartial = result.status === 'passed' && names.includes('WEBGL_draw_buffers');
  if (names.length === 0 || !(isUnfair || isPartial)) return result;
  const message =
    `the original uses ${names.join(' and ')}, which this browser's WebGL${device.version} lacks, ` +
    'so there is nothing here to compare the conversion with';
  return { ...result, status: 'inconclusive', reason: 'no-extension', message };
}

/**
 * Why a conversion does not link, if that is because the split gave a stage too many uniforms.
 * @param {Device} device
 * @param {{ job: Job, hints: Hints, declared: Interface }} subject
 * @param {string} log Drivers word this in many ways, and seldom give a number.
 */
export function explainUniformBudget({ gl }, { job, hints, declared }, log) {
  if (!/uniform/i.test(log)) return undefined;
  const limits = { vertex: gl.MAX_VERTEX_UNIFORM_VECTORS, fragment: gl.MAX_FRAGMENT_UNIFORM_VECTORS };
  for (const stage of /** @type {const} */ (['vertex', 'fragment'])) {
    let [before, after] = [0, 0];
    for (const { name, type, size } of declared.uniforms) {
      if (!hints.words[stage].has(rootOf(name))) continue;
      // A driver may pack small ones closer than this.
      const vectors = size * type.columns;
      before += vectors;
      after += findSplit(job, name) ? vectors * job.views : vectors;
    }
    const limit = gl.getParameter(limits[stage]);
    if (after <= limit || after === before) continue;
    return (
      `the split takes ${job[stage].name} from ${before} to ${after} uniform vectors, and this device has ${limit}; ` +
      'shorten an array or move it to a texture, or pass --shared for a uniform that the eyes can share'
    );
  }
  return undefined;
}
