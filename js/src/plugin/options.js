/**
 * @typedef {object} PluginOptions
 * @property {string | RegExp | ReadonlyArray<string | RegExp>} [include] Take only these files. By default: shader
 *   files, and JS, TS and HTML outside node_modules.
 * @property {string | RegExp | ReadonlyArray<string | RegExp>} [exclude] Leave these files alone.
 * @property {boolean} [inline] False leaves the shaders inside JS, TS and HTML alone.
 * @property {(text: string, file: string) => string | Promise<string>} [preprocess] Changes a shader file's text
 *   first. It is for esbuild, where one plugin cannot follow another.
 */

/** @typedef {PluginOptions & import('../node/index.js').Settings} Options */

export {};
