// Holds the wasm to what the command line gives with --no-validate.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';

import { builtConverter } from '../support/built.js';
import { runBinary, withFolder } from '../support/convert.js';

const read = (...parts) => fs.readFileSync(path.join(...parts), 'utf8');
const readIfThere = (...parts) => (fs.existsSync(path.join(...parts)) ? read(...parts) : null);
/** The two differ in the help, which names flags or options, and in why an `#include` is missing. */
const comparable = (it) =>
  JSON.stringify({ ...it, message: it.message.replace(/^(cannot include `.*`): .*/, '$1'), help: it.help !== null });

/**
 * Compares each `.vert` and `.frag` in a folder, and counts them.
 * @param {string[]} flags What `options` are on the command line.
 */
export async function assertSameAsCli(folder, flags = [], options = {}) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => /\.(vert|frag)$/.test(name));
  const [converter, expected] = await Promise.all([builtConverter(), convertWithCli(folder, names, flags)]);
  const counts = { converted: 0, refused: 0, diagnostics: 0 };
  for (const stem of new Set(names.map((name) => name.replace(/\.\w+$/, '')))) {
    const [vertex, fragment] = ['vert', 'frag'].map((extension) => readIfThere(folder, `${stem}.${extension}`));
    const results =
      vertex !== null && fragment !== null
        ? Object.values(converter.convertProgram(vertex, fragment, { name: stem, ...options }))
        : [converter.convert(vertex ?? fragment, { name: `${stem}.${vertex === null ? 'frag' : 'vert'}`, ...options })];
    for (const { name, source, manifest } of results) {
      assert.deepEqual({ name, source, manifest }, expected.shaders.get(name));
      counts[source === null ? 'refused' : 'converted']++;
    }
    for (const { help } of results.flatMap((it) => it.diagnostics)) assert.doesNotMatch(help ?? '', /\s(--\w|-[DI]\b)/);
    // The command line says a thing once, even if both stages give it.
    const diagnostics = new Set(results.flatMap((it) => it.diagnostics).map(comparable));
    const ofProgram = expected.diagnostics.filter(({ file }) => results.some(({ name }) => name === file));
    assert.deepEqual(diagnostics, new Set(ofProgram.map(comparable)));
    counts.diagnostics += diagnostics.size;
  }
  assert.equal(counts.diagnostics, expected.diagnostics.length);
  return counts;
}

function convertWithCli(folder, names, flags) {
  return withFolder(async (out) => {
    const args = ['convert', '.', '--out', out, '--no-validate', '--no-config', '--format', 'json', ...flags];
    const { stdout } = await runBinary(args, { cwd: folder, maxBuffer: Infinity }).catch((error) => {
      if (error.code !== 1) throw error;
      return error;
    });
    const entries = JSON.parse(read(out, 'multiview.json')).shaders;
    const shader = (name) => [name, { name, source: readIfThere(out, name), manifest: entries[name] ?? null }];
    // A page converts no folder, so it has nothing to say of one.
    const ofShaders = JSON.parse(stdout).diagnostics.filter((it) => it.file && it.code !== 'unpaired');
    const diagnostics = ofShaders.map((it) => ({ ...it, file: path.normalize(it.file) }));
    return { shaders: new Map(names.map(shader)), diagnostics };
  });
}
