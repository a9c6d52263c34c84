// A three.js page through `capture`, `convert` and `verify`. tests/browser/capture.rs covers the rest of `capture`.
import assert from 'node:assert/strict';
import { cp, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { runBinary, withFolder } from './support/convert.js';
import { PACKAGE_ROOT } from './support/server.js';

const BOTH = ['BackgroundCubeMaterial', 'MeshDepthMaterial', 'MeshStandardMaterial', 'PointsMaterial'];

for (const [three, isEs300, labels] of [
  ['three-116', false, [...BOTH, 'MeshLambertMaterial']],
  ['three-current', true, [...BOTH, 'skinned', 'batched']],
]) {
  test(`every program of a page on ${three} is captured, converted and verified`, { timeout: 900_000 }, (t) =>
    withFolder(async (cwd) => {
      await cp(join(PACKAGE_ROOT, 'test/capture'), cwd, { recursive: true });
      await cp(join(PACKAGE_ROOT, 'node_modules', three, 'build'), join(cwd, 'three'), { recursive: true });
      const run = (line) => runBinary(line.split(' '), { cwd, signal: t.signal });

      const captured = await run('capture index.html --out captured');
      assert.doesNotMatch(captured.stderr, /warning/);
      await run('convert captured --out converted --single-view MeshDepthMaterial-*');
      const verified = await run('verify captured --converted converted --timeout 300 --format json').catch((it) => it);

      const { pairs } = JSON.parse(verified.stdout);
      assert.deepEqual(
        pairs.filter(({ status }) => status !== 'passed'),
        [],
      );
      assert.ok(pairs.length >= 11, captured.stdout);
      for (const label of labels) assert.match(captured.stdout, new RegExp(` ${label}-[0-9a-f]{8}\n`));

      const { vertex } = pairs.find(({ name }) => name.startsWith('MeshStandardMaterial'));
      assert.equal((await readFile(join(cwd, 'captured', vertex), 'utf8')).startsWith('#version 300 es'), isEs300);
      const { shaders } = JSON.parse(await readFile(join(cwd, 'converted/multiview.json'), 'utf8'));
      const split = shaders[vertex].perView.map(({ name }) => name);
      assert.ok(split.includes('projectionMatrix') && split.includes('modelViewMatrix'), String(split));
    }),
  );
}
