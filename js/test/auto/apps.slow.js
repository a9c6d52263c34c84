import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';

import { builtFiles } from '../support/built.js';

const SHARED = process.env.GLSL_MULTIVIEW_SHARED;

for (const [name, folder] of [
  ['six unchanged apps draw the same eyes behind auto.js', 'apps'],
  ["every frame of the tours is right, with a moving head and under the device's rules", 'tours'],
]) {
  test(name, { skip: !SHARED && 'needs GLSL_MULTIVIEW_SHARED' }, async (t) => {
    const command = [`${SHARED}/${folder}/check.mjs`, `${await builtFiles()}/auto.js`];
    const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', timeout: 1_500_000 });
    for (const line of stdout.trim().split('\n')) t.diagnostic(line);
    assert.equal(status, 0, stdout + stderr);
  });
}
