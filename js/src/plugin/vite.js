import { createHash } from 'node:crypto';
import { inspect } from 'node:util';

import { unplugin } from './index.js';

/** @typedef {import('./options.js').Options} Options */

/** What is in here has been converted once already. */
const BUNDLED_DEPENDENCIES = /\/node_modules\/\.vite\//;
const OUTSIDE_NODE_MODULES = /^(?!.*\/node_modules\/)/;

/**
 * Converts the shaders of a build with Vite.
 * @param {Options} [options]
 * @returns {import('vite').Plugin[]}
 */
export default function multiview(options = {}) {
  return [...forModules(options), inOtherBundles(options)];
}

/**
 * @param {RegExp} files
 * @param {Options} options
 */
function excluding(files, options) {
  return { ...options, exclude: [options.exclude ?? [], files].flat() };
}

/** @param {Options} options */
function forModules(options) {
  return [unplugin.vite(excluding(BUNDLED_DEPENDENCIES, options))].flat();
}

/**
 * Vite runs no plugin when it bundles a worker for a build, or the dependencies for its dev server.
 * @param {Options} options
 * @returns {import('vite').Plugin}
 */
function inOtherBundles(options) {
  // Vite keeps its bundle of the dependencies for as long as the plugins keep their names.
  const hash = createHash('sha256').update(inspect(options, { depth: null })).digest('hex');
  // The plugins for that bundle also see the app's own files, when Vite scans those for imports.
  const forDependencies = excluding(OUTSIDE_NODE_MODULES, options);
  return {
    name: `glsl-multiview:bundles-${hash.slice(0, 8)}`,
    config({ worker }) {
      const usesRolldown = this?.meta && 'rolldownVersion' in this.meta;
      return {
        worker: listsThisPlugin(worker?.plugins) ? {} : { plugins: () => forModules(options) },
        optimizeDeps: usesRolldown
          ? { rolldownOptions: { plugins: [unplugin.rollup(forDependencies)].flat() } }
          : { esbuildOptions: { plugins: [unplugin.esbuild(forDependencies)] } },
      };
    },
  };
}

/** @param {unknown} plugins A list, or a function that gives one. */
function listsThisPlugin(plugins) {
  const list = [typeof plugins === 'function' ? plugins() : plugins].flat(Infinity);
  return list.some((plugin) => plugin?.name === 'glsl-multiview');
}
