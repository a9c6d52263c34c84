// The files of dist/, bundled from the sources as they are now.
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

import { build, DIST } from '../../scripts/build.js';
import { Converter } from '../../src/converter/converter.js';
import { unpack } from '../../src/converter/packed.js';

let building;

/** GLSL_MULTIVIEW_WASM, else the one that `npm run build` made. */
export function wasmFile() {
  const file = process.env.GLSL_MULTIVIEW_WASM || path.join(DIST, 'converter.wasm');
  if (!fs.existsSync(file)) throw new Error(`${file} is missing. Run "npm run build" in js/.`);
  return path.resolve(file);
}

/**
 * A folder with auto.js, auto.standalone.js, browser.js and converter.wasm, which lasts until the process ends.
 * Serve it with `serve({ '/': PACKAGE_ROOT, '/dist/': await builtFiles() })`.
 * @returns {Promise<string>}
 */
export function builtFiles() {
  return (building ??= buildInNewFolder());
}

/** A `Converter` in this process. */
export async function builtConverter() {
  return new Converter(await WebAssembly.compile(unpack(fs.readFileSync(wasmFile()))));
}

async function buildInNewFolder() {
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'glsl-multiview-dist-'));
  process.on('exit', () => fs.rmSync(folder, { recursive: true, force: true }));
  await build(folder, wasmFile());
  return folder;
}
