import { createUnplugin } from 'unplugin';

import { createReloader } from './dev-server.js';
import { inlineShaders } from './inline-shaders.js';
import { createConverter } from './partners.js';
import { createSelection } from './selection.js';
import { shaderFiles } from './shader-files.js';
/** @import { Reply } from '../node/service.js' */

/**
 * What the plugin's parts share.
 * @typedef {object} Setup
 * @property {ReturnType<typeof createSelection>} select
 * @property {ReturnType<typeof createConverter>} convert
 * @property {import('./options.js').Options['preprocess']} preprocess
 * @property {string} framework
 * @property {(file: string, reply: Reply) => Reply} onReply Gives it back with the dependencies that the bundler must watch.
 */

/** @type {import('unplugin').UnpluginFactory<import('./options.js').Options | undefined, true>} */
function factory({ include, exclude, inline = true, preprocess, ...settings } = {}, meta) {
  if (meta.framework === 'esbuild') meta.esbuildHostName = 'glsl-multiview';
  const { onReply, configureServer } = createReloader();
  const select = createSelection(include, exclude);
  const setup = { select, convert: createConverter(select, settings), preprocess, framework: meta.framework, onReply };
  const files = shaderFiles(setup);
  files.vite = { ...files.vite, configureServer };
  return inline ? [inlineShaders(setup), files] : [files];
}

export const unplugin = createUnplugin(factory);
