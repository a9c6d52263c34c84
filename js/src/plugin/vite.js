import { unplugin } from './index.js';

/**
 * Converts the shaders of a build with Vite.
 * @param {import('./options.js').Options} [options]
 * @returns {import('vite').Plugin[]}
 */
export default function multiview(options) {
  return [unplugin.vite(options)].flat();
}
