import { unplugin } from './index.js';

/**
 * Converts the shaders of a build with webpack.
 * @param {import('./options.js').Options} [options]
 * @returns {import('webpack').WebpackPluginInstance}
 */
export default function multiview(options) {
  return unplugin.webpack(options);
}
