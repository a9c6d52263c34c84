import { unplugin } from './index.js';

/**
 * Converts the shaders of a build with esbuild.
 * @param {import('./options.js').Options} [options]
 * @returns {import('esbuild').Plugin}
 */
export default function multiview(options) {
  return unplugin.esbuild(options);
}
