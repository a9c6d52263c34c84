// Makes dist/, the files that pages load: npm run build
//
// GLSL_MULTIVIEW_WASM names a converter.wasm that is already built, and then no Rust is needed.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

import * as zstd from '@bokuweb/zstd-wasm';
import esbuild from 'esbuild';

import { isPacked, pack } from '../src/converter/packed.js';
import { buildWasm } from './build-wasm.js';

const JS = path.resolve(import.meta.dirname, '..');
export const DIST = path.join(JS, 'dist');

const NOTICE = '/*! glsl-multiview, MIT licence. Holds fzstd, (c) Arjun Barrett, MIT licence. */';
/** The highest that needs no larger window than a decoder must offer. */
const ZSTD_LEVEL = 19;
/** Each is bundled from the file of its name in src/entries/. */
const FORMATS = /** @type {const} */ ({ 'auto.js': 'iife', 'auto.standalone.js': 'iife', 'browser.js': 'esm' });

/** @param {string} file */
async function readPacked(file) {
  const wasm = fs.readFileSync(file);
  if (!WebAssembly.validate(wasm)) throw new Error(`${file} is not wasm`);
  if (isPacked(wasm)) return wasm;
  await zstd.init();
  return Buffer.from(pack(zstd.compress(wasm, ZSTD_LEVEL)));
}

/**
 * @param {string} folder
 * @param {string} [wasmFile]
 */
export async function build(folder, wasmFile = process.env.GLSL_MULTIVIEW_WASM || buildWasm()) {
  const wasm = await readPacked(wasmFile);
  const options = /** @type {const} */ ({ bundle: true, minify: true, target: 'es2022' });
  const worker = await esbuild.build({
    ...options,
    entryPoints: [path.join(JS, 'src/entries/worker.js')],
    write: false,
  });
  const define = {
    CONVERTER_WASM_BASE64: JSON.stringify(wasm.toString('base64')),
    CONVERTER_WORKER_SOURCE: JSON.stringify(worker.outputFiles[0].text),
  };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(path.join(folder, 'converter.wasm'), wasm);
  for (const [file, format] of Object.entries(FORMATS)) {
    await esbuild.build({
      ...options,
      entryPoints: [path.join(JS, 'src/entries', file)],
      outfile: path.join(folder, file),
      format,
      define,
      banner: { js: NOTICE },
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
