// Puts the project's emulated headset into a page. src/headset/index.js has its options and its API.
import { buildSync } from 'esbuild';
import { PACKAGE_ROOT } from './server.js';

/** The options for WebGL as the browser has it, with `OVR_multiview2` and none of a Quest's extensions and limits. */
export const PLAIN_GPU = { multiview: ['OVR_multiview2'], renderToTexture: false, limits: false };

/**
 * Call it before the page loads. The page then has `navigator.xr`, and the global `headset`.
 * @param {import('playwright-core').Page} page
 * @param {Partial<import('../../src/headset/index.js').HeadsetOptions>} [options]
 */
export function installHeadset(page, options = {}) {
  const contents = `import { installHeadset } from './src/headset/index.js';
    globalThis.headset = installHeadset(${JSON.stringify(options)});`;
  const stdin = { contents, resolveDir: PACKAGE_ROOT };
  const [{ text }] = buildSync({ stdin, bundle: true, write: false, keepNames: true }).outputFiles;
  return page.addInitScript(`(() => { 'use strict'; ${text} })()`);
}
