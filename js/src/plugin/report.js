import { describe } from '../node/describe.js';

/**
 * What the plugin needs of a bundler to tell it of a reply.
 * @typedef {object} Reporter
 * @property {(file: string) => void} addWatchFile
 * @property {(problem: Problem) => void} warn
 * @property {(problem: Problem) => void} error Throws in Rollup and Vite, and returns in the others.
 */

/** @typedef {import('unplugin').UnpluginMessage & { frame?: string }} Problem */

/**
 * Hands a reply's dependencies, warnings and errors to the bundler.
 * @param {Reporter} bundler
 * @param {string} framework
 * @param {string} file
 * @param {import('../node/service.js').Reply} reply
 */
export function report(bundler, framework, file, { dependencies, diagnostics }) {
  // First, so that fixing an included file or the config starts a new build.
  const blamed = diagnostics.flatMap(({ severity, file: other }) => (severity === 'error' && other) || []);
  for (const watched of new Set([...dependencies, ...blamed])) bundler.addWatchFile(watched);

  const problems = (/** @type {string} */ severity) =>
    diagnostics.filter((diagnostic) => diagnostic.severity === severity).map((it) => toProblem(it, framework, file));
  for (const warning of problems('warning')) bundler.warn(warning);
  const errors = problems('error');
  if (errors.length > 1 && (framework === 'rollup' || framework === 'vite')) {
    errors[0].message = errors.map(({ message }) => message).join('\n');
  }
  for (const error of errors) bundler.error(error);
}

/**
 * @param {import('../node/index.js').Diagnostic} diagnostic
 * @param {string} framework
 * @param {string} file
 * @returns {Problem}
 */
function toProblem(diagnostic, framework, file) {
  const { line, column, frame, code } = diagnostic;
  // Bundlers count columns from 0.
  const loc = line && column ? { file: diagnostic.file ?? file, line, column: column - 1 } : undefined;
  switch (framework) {
    case 'esbuild':
      return { message: describe({ ...diagnostic, file: null }), id: code, loc };
    case 'webpack':
      return { message: [describe(diagnostic), frame ?? []].flat().join('\n') };
    default:
      // With a `pluginCode`, Vite does not send the place through an earlier plugin's source map.
      return {
        message: describe(diagnostic),
        plugin: 'glsl-multiview',
        pluginCode: code,
        id: loc?.file ?? file,
        loc,
        frame: frame ?? undefined,
        stack: '',
      };
  }
}
