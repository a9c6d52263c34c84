import assert from 'node:assert/strict';
import { readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { transform } from 'esbuild';
import { BUNDLE, bundleRuntime } from '../../scripts/bundle-runtime.js';
import { runBinary, withFolder } from '../support/convert.js';

const runtime = await readFile(BUNDLE, 'utf8');

test('src/runtime.js is current', () => {
  assert.ok(runtime.replaceAll('\r\n', '\n') === bundleRuntime(), 'Run "npm run build:runtime".');
});

test('it is under 15 KB minified and gzipped', async (t) => {
  const { length } = gzipSync((await transform(runtime, { minify: true, format: 'esm' })).code);
  t.diagnostic(`${length} bytes`);
  assert.ok(length < 15_000);
});

test('it stands alone, loads without a browser, and has one export', async () => {
  const module = await import(`data:text/javascript,${encodeURIComponent(runtime)}`);
  assert.deepEqual(Object.keys(module), ['createMultiview']);
});

test('`runtime` writes the same file, to stdout or into a new folder', async () => {
  assert.ok((await runBinary(['runtime'])).stdout === runtime, 'Is the binary older than src/runtime.js?');
  await withFolder(async (cwd) => {
    for (const name of ['runtime.js', 'new folder/é/multiview.js']) {
      await runBinary(['runtime', '--out', name], { cwd });
      assert.ok((await readFile(join(cwd, name), 'utf8')) === runtime);
    }
  });
});

test('`runtime` replaces an earlier runtime, leaves a current one alone, and refuses any other file', () =>
  withFolder(async (folder) => {
    const file = join(folder, 'runtime.js');
    const write = (path = file) => runBinary(['runtime', '--out', path]);
    await writeFile(file, runtime.slice(0, 200));
    await write();
    assert.ok((await readFile(file, 'utf8')) === runtime);
    const { ino } = await stat(file);
    await write();
    assert.equal((await stat(file)).ino, ino);

    await writeFile(file, 'my own code');
    await assert.rejects(write(), { code: 2, stderr: /is not the runtime/ });
    await assert.rejects(write(folder), { code: 2, stderr: /is a folder/ });
    await assert.rejects(write(join(file, 'inside.js')), { code: 2, stderr: /cannot write/ });
    assert.equal(await readFile(file, 'utf8'), 'my own code');
  }));
