// Makes dist/, the files that pages load: npm run build
//
// GLSL_MULTIVIEW_WASM names a converter.wasm that is already built, and then no Rust is needed.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { deflateRawSync } from 'node:zlib';

import { build } from 'esbuild';

import { buildWasm } from './build-wasm.js';

const JS = path.resolve(import.meta.dirname, '..');
export const DIST = path.join(JS, 'dist');

const NOTICE = '/*! glsl-multiview, MIT licence */';
const FFLATE_NOTICE = '/*! Holds the inflate of fflate, (c) Arjun Barrett, MIT licence */';

/** @type {{ file: string, entry: string, format: 'iife' | 'esm', notices: string[] }[]} */
const BUNDLES = [
  { file: 'auto.js', entry: 'src/entries/auto.js', format: 'iife', notices: [NOTICE] },
  { file: 'auto.standalone.js', entry: 'src/entries/auto.standalone.js', format: 'iife', notices: [NOTICE, FFLATE_NOTICE] },
  { file: 'browser.js', entry: 'src/converter/index.js', format: 'esm', notices: [NOTICE, FFLATE_NOTICE] },
];

/**
 * @param {string} wasmFile
 * @param {string} folder
 */
export async function bundle(wasmFile, folder) {
  const wasm = fs.readFileSync(wasmFile);
  if (!WebAssembly.validate(wasm)) throw new Error(`${wasmFile} is not wasm`);
  const define = { DEFLATED_WASM: JSON.stringify(deflateRawSync(wasm, { level: 9 }).toString('base64')) };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'converter.wasm'), wasm);
  for (const { file, entry, format, notices } of BUNDLES) {
    await build({
      entryPoints: [path.join(JS, entry)],
      outfile: path.join(folder, file),
      format,
      define,
      banner: { js: notices.join('\n') },
      bundle: true,
      minify: true,
      target: 'es2022',
    });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  try {
    await bundle(process.env.GLSL_MULTIVIEW_WASM || buildWasm(), DIST);
  } catch (error) {
    console.error(`build: ${/** @type {Error} */ (error).message}`);
    process.exitCode = 1;
  }
}
