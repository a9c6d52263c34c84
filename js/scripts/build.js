// Makes dist/, the files that pages load: npm run build
//
// GLSL_MULTIVIEW_WASM names a converter.wasm that is already built, and then no Rust is needed.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { deflateRawSync } from 'node:zlib';

import esbuild from 'esbuild';

import { buildWasm } from './build-wasm.js';

const JS = path.resolve(import.meta.dirname, '..');
export const DIST = path.join(JS, 'dist');

const NOTICE = '/*! glsl-multiview, MIT licence */';
const FFLATE_NOTICE = '/*! Holds the inflate of fflate, (c) Arjun Barrett, MIT licence */';

/** @type {{ file: string, format: 'iife' | 'esm', notices: string[] }[]} */
const BUNDLES = [
  { file: 'auto.js', format: 'iife', notices: [NOTICE] },
  { file: 'auto.standalone.js', format: 'iife', notices: [NOTICE, FFLATE_NOTICE] },
  { file: 'browser.js', format: 'esm', notices: [NOTICE, FFLATE_NOTICE] },
];

/**
 * @param {string} folder
 * @param {string} [wasmFile]
 */
export async function build(folder, wasmFile = process.env.GLSL_MULTIVIEW_WASM || buildWasm()) {
  const wasm = fs.readFileSync(wasmFile);
  if (!WebAssembly.validate(wasm)) throw new Error(`${wasmFile} is not wasm`);
  const define = { DEFLATED_WASM: JSON.stringify(deflateRawSync(wasm, { level: 9 }).toString('base64')) };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'converter.wasm'), wasm);
  for (const { file, format, notices } of BUNDLES) {
    await esbuild.build({
      entryPoints: [path.join(JS, 'src/entries', file)],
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
    await build(DIST);
  } catch (error) {
    console.error(`build: ${/** @type {Error} */ (error).message}`);
    process.exitCode = 1;
  }
}
