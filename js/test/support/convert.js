// Converts shaders with the real binary, into the shape that the runtime takes.
import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { findBinary } from '../../src/node/binary.js';

/** Runs `glsl-multiview`, and rejects unless it exits with 0. */
export function runBinary(args, options = {}) {
  return promisify(execFile)(findBinary(), args, options);
}

/** Calls `use` with a new folder, and removes it afterwards. */
export async function withFolder(use) {
  const folder = await mkdtemp(join(tmpdir(), 'glsl-multiview-'));
  try {
    return await use(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Returns `{ name, source, manifest, original }` for each shader in a folder, by its name. */
export function convertFolder(folder, flags = []) {
  return withFolder(async (out) => {
    await runBinary(['convert', folder, '--out', out, ...flags]);
    const { shaders } = JSON.parse(await readFile(join(out, 'multiview.json'), 'utf8'));
    const converted = {};
    for (const [name, manifest] of Object.entries(shaders)) {
      const [source, original] = await Promise.all([out, folder].map((root) => readFile(join(root, name), 'utf8')));
      converted[name] = { name, source, manifest, original };
    }
    return converted;
  });
}
