import { readFile } from 'node:fs/promises';
import path from 'node:path';

import MagicString from 'magic-string';

import { report } from './report.js';
import { splitId } from './selection.js';

/** `import entries from './shaders.js?multiview'` gives the manifest entries of that file's shaders. */
const ENTRIES_QUERY = 'multiview';
/** Most files have none of these, and need not go to the service. */
const SIGN_OF_GLSL = /gl_[A-Z]|(precision|varying|attribute|uniform)\s|texture(2D|Cube)|glsl|GLSL|x-shader|void main/;
/** A script with none of its own may still show which shaders are linked. */
const SIGN_OF_LINKING = /[sS]hader|SHADER|(\b|_)(vert|frag|[vf]sh?\b)|Vert|Frag|VERT|FRAG|[VF]S\b/;
const COMPONENT = /\.(vue|svelte)$/i;
const NOT_IN_ESBUILD =
  'holds shaders that stay as they are, since esbuild gives a file to one plugin only. Move them to a JS or TS file.';
const PAGE = /\.html?$/i;

/**
 * Converts the shaders inside JS, TS, HTML and components. It runs first, while the text is still the author's.
 * @param {import('./index.js').Setup} setup
 * @returns {import('unplugin').UnpluginOptions}
 */
export function inlineShaders({ select, convert, framework, onReply }) {
  /** @type {import('esbuild').BuildOptions['loader']} */
  let esbuildLoaders;
  /** @type {import('vite').Logger | undefined} */
  let viteLogger;
  const wantsEntries = (/** @type {string} */ id) => splitId(id).query.has(ENTRIES_QUERY);

  /**
   * @param {import('./report.js').Reporter} bundler
   * @param {string} file
   * @param {string} code
   */
  async function convertHost(bundler, file, code) {
    if (!SIGN_OF_GLSL.test(code) && !SIGN_OF_LINKING.test(code)) return undefined;
    const reply = await convert('host', file, code);
    report(bundler, framework, file, onReply(file, reply));
    return reply;
  }

  /** @type {import('unplugin').HookFnMap['transform']} */
  async function transform(code, id) {
    const { file, query } = splitId(id);
    // The file's own import gives the warnings. vue-loader reads a component again for each `type` of block.
    const quiet = { addWatchFile: this.addWatchFile.bind(this), error: this.error.bind(this), warn() {} };
    if (wantsEntries(id)) {
      const entries = `export default ${JSON.stringify((await convertHost(quiet, file, code))?.shaders ?? {})};\n`;
      return edited(code, file, [[0, code.length, entries]]);
    }
    const reply = await convertHost(COMPONENT.test(file) && query.has('type') ? quiet : this, file, code);
    if (!reply?.text || reply.edits.length === 0) return undefined;
    return PAGE.test(file) ? reply.text : edited(code, file, reply.edits);
  }

  return {
    name: 'glsl-multiview:inline',
    enforce: 'pre',
    transformInclude(id) {
      const { file, query } = splitId(id);
      if (select(file) !== 'host' || query.has('raw') || query.has('url')) return false;
      if (framework === 'esbuild' && COMPONENT.test(file)) return false;
      // Vite's pages come through `transformIndexHtml`.
      return wantsEntries(id) || !(framework === 'vite' && PAGE.test(file));
    },
    // Rollup knows no `enforce`, and a component's compiler may be listed first.
    transform: framework === 'rollup' ? { ...{ order: 'pre' }, handler: transform } : transform,
    esbuild: {
      config: (options) => void (esbuildLoaders = options.loader),
      setup(build) {
        /** @type {{ text: string }[]} */
        const warnings = [];
        // Only a load that gives nothing at all leaves the file to its compiler's plugin.
        build.onLoad({ filter: /\.(vue|svelte)$/ }, async ({ path: file }) => {
          const code = select(file) === 'host' ? await readFile(file, 'utf8') : '';
          const hasShaders = SIGN_OF_GLSL.test(code) && (await convert('host', file, code)).edits.length > 0;
          return void (hasShaders && warnings.push({ text: `${file} ${NOT_IN_ESBUILD}` }));
        });
        build.onEnd(() => ({ warnings: warnings.splice(0) }));
      },
      loader(_, file) {
        const extension = path.extname(file).toLowerCase();
        const usual = /** @type {const} */ (['tsx', 'jsx', 'ts']).find((loader) => extension.endsWith(loader));
        return esbuildLoaders?.[extension] ?? usual ?? 'js';
      },
    },
    // Rollup itself knows no queries.
    rollup: {
      async resolveId(source, importer) {
        const resolved = wantsEntries(source) && (await this.resolve(splitId(source).file, importer));
        return resolved ? `${resolved.id}?${ENTRIES_QUERY}` : undefined;
      },
      load(id) {
        if (!wantsEntries(id)) return undefined;
        this.addWatchFile(splitId(id).file);
        return readFile(splitId(id).file, 'utf8');
      },
    },
    vite: {
      configResolved: (config) => void (viteLogger = config.logger),
      transformIndexHtml: {
        order: 'pre',
        async handler(html, { filename, server }) {
          if (select(filename) !== 'host') return undefined;
          /** @type {import('./report.js').Reporter} */
          const bundler = {
            addWatchFile: (file) => server?.watcher.add(file),
            warn: ({ message }) => viteLogger?.warn(`[plugin glsl-multiview] ${message}`),
            error(problem) {
              throw Object.assign(new Error(problem.message), problem);
            },
          };
          return (await convertHost(bundler, filename, html))?.text ?? undefined;
        },
      },
    },
  };
}

/**
 * The code after the edits, with a source map.
 * @param {string} code
 * @param {string} file
 * @param {import('../node/service.js').Reply['edits']} edits
 */
function edited(code, file, edits) {
  const text = new MagicString(code);
  // All removals first: one would take along what was added inside it.
  for (const [start, end] of edits) text.remove(start, end);
  for (const [start, , added] of edits) text.appendRight(start, added);
  return { code: text.toString(), map: text.generateMap({ source: file, includeContent: true, hires: 'boundary' }) };
}
