import assert from 'node:assert/strict';
import { test } from 'node:test';

import '../../examples/auto/engines.js';
import { builtFiles } from '../support/built.js';
import { PACKAGE_ROOT } from '../support/server.js';
import { compare } from './suite.js';

for (const name of ['index', 'aframe', 'babylon', 'playcanvas']) {
  test(`examples/auto/${name}.html is the same in one pass, with under 70% of the draw calls`, async (t) => {
    const args = [`examples/auto/${name}.html`, '--root', '.', '--script', `${await builtFiles()}/auto.js`];
    const { json, said } = await compare([...args, '--format', 'json'], { cwd: PACKAGE_ROOT });
    t.diagnostic(JSON.stringify(json));
    assert.ok(json?.verdict === 'same' && json.onePassFrames >= 90, said);
    // Over half, since the one view is wider than an eye and the scene is all round the viewer.
    assert.ok(json.drawCalls.with < 0.7 * json.drawCalls.without, said);
  });
}
