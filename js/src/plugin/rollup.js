import { unplugin } from './index.js';

/**
 * Converts the shaders of a build with Rollup.
 * @param {import('./options.js').Options} [options]
 * @returns {import('rollup').Plugin[]}
 */
export default function multiview(options) {
  return [unplugin.rollup(options)].flat();
}
