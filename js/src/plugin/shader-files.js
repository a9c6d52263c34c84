import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import path from 'node:path';

import { report } from './report.js';
import { slashed, splitId } from './selection.js';

const IS_ASSET =
  "is under Vite's `assetsInclude`, so importing it gives the URL of the unconverted file. For the converted " +
  'text, take it out of `assetsInclude` or import it with `?raw`. For the URL and no warning, import it with `?url`.';

/**
 * Turns shader files into modules. It runs after other plugins, which may have made a module already.
 * @param {import('./index.js').Setup} setup
 * @returns {import('unplugin').UnpluginOptions}
 */
export function shaderFiles({ select, convert, preprocess, framework, onReply }) {
  /** @type {(file: string) => boolean} */
  let isViteAsset = () => false;
  /** @param {string} id */
  const isShader = (id) => {
    const { file, query } = splitId(id);
    return select(file) === 'shader' && !query.has('url');
  };

  /** @type {import('unplugin').HookFnMap['transform']} */
  async function transform(code, id) {
    const native = this.getNativeBuildContext?.();
    // As in `new URL('./a.vert', import.meta.url)`, which asks webpack for the file itself.
    if (native?.framework === 'webpack' && native.loaderContext?._module?.type.startsWith('asset')) return;
    const { file, query } = splitId(id);
    if (isViteAsset(file) && !query.has('raw')) return void this.warn(`${file} ${IS_ASSET}`);
    const reply = await convert('module', file, preprocess ? await preprocess(code, file) : code);
    report(this, framework, file, onReply(file, reply));
    return {
      code: toModule(file, reply),
      map: framework === 'rollup' || framework === 'vite' ? { mappings: '' } : undefined,
    };
  }

  return {
    name: 'glsl-multiview',
    transformInclude: isShader,
    // Rollup knows no `enforce`, and would go by the order of the user's list.
    transform: framework === 'rollup' ? { ...{ order: 'post' }, handler: transform } : transform,
    esbuild: { loader: 'js' },
    vite: {
      configResolved: (config) => void (isViteAsset = config.assetsInclude),
      // Vite's own reader stops at a file that is not UTF-8. The service reads it again, and properly.
      async load(id) {
        const bytes = isShader(id) ? await readFile(splitId(id).file).catch(() => undefined) : undefined;
        return bytes && !isUtf8(bytes) ? bytes.toString() : undefined;
      },
    },
    webpack(compiler) {
      // Last, so that it wins over the `asset/source` rule that many projects have for shaders.
      compiler.options.module.rules.push({ test: isShader, dependency: { not: ['url'] }, type: 'javascript/auto' });
    },
  };
}

/**
 * The module as a whole is what the runtime's `createProgram` takes.
 * @param {string} file
 * @param {import('../node/service.js').Reply} reply
 */
function toModule(file, { text, entry }) {
  const name = slashed(path.relative('', file));
  return `export default ${JSON.stringify(text)};
export const manifest = ${JSON.stringify(entry)};
export const name = ${JSON.stringify(name)};
`;
}
