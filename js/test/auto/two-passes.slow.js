import assert from 'node:assert/strict';
import { test } from 'node:test';

import { TWO_PASSES } from './page/parts.js';
import { PATHS, autoSuite } from './suite.js';

const { play } = autoSuite();
const paths = Object.values(PATHS);

Object.entries(TWO_PASSES).forEach(([part, [expected]], i) => {
  test(`${part}, appearing in one pass, is right from the next frame on`, async () => {
    const { ways, wrong, way, reason, lines, frames } = await play(
      paths[i % paths.length],
      async ({ app, show, run }, late) => {
        show('worldSpace', ...(late === 'readStaleSampler' ? [] : ['plain']));
        await app.enter();
        await run(7);
        show(late);
        await run(9);
      },
      part,
    );
    assert.match(ways, /^2+1+.2{8}$/);
    assert.ok(
      wrong.every((frame) => frame === 7),
      `wrong frames: ${wrong}`,
    );
    assert.equal(way, 'two-pass');
    assert.match(reason, expected);
    assert.deepEqual(lines.slice(1), [`glsl-multiview: two passes, because ${reason}.`]);
    assert.equal(frames.at(-1).isArray, false, 'the app has its own kind of layer back');
  });
});

const SETUPS = {
  'eyes that are not parallel': [/not parallel/, {}, 0.1],
  'an app with a texture-array layer': [
    /multiview of its own/,
    { headset: { layers: true }, app: { layer: 'projection', init: { textureType: 'texture-array' } } },
  ],
  'antialiasing that one pass would lose': [/lose antialiasing/, { headset: { antialias: true } }],
  'a session with space warp': [/space warp/, { headset: { features: ['space-warp'] } }],
  'a device that refuses the target': [
    /failed the self-test with 4x MSAA, depth: the target is refused/,
    {
      isQuest: true,
      headset: { layers: true, antialias: true, refusesAttachment: true },
      expectedWarning: /attachment refused/,
    },
  ],
  '?multiview=two-pass': [/asked for/, { query: 'multiview=two-pass' }],
  'a converter that cannot be loaded': [
    /cannot be converted.*converter\.wasm/,
    { prepare: (page) => page.route('**/converter.wasm', (route) => route.fulfill({ body: 'not wasm' })) },
  ],
};

for (const [name, [expected, options, cant = 0]] of Object.entries(SETUPS)) {
  test(`${name}: two passes throughout`, async () => {
    const { wrong, ways, reason, lines } = await play(
      options,
      async ({ app, show, run, headset }, angle) => {
        headset.cant = angle;
        show('worldSpace');
        await app.enter();
        await run(16);
      },
      cant,
    );
    assert.deepEqual([wrong, ways, lines.length], [[], '2'.repeat(16), 1]);
    assert.match(reason, expected);
  });
}

test('content that comes and goes does not make it flap', async () => {
  const { ways, lines } = await play({}, async ({ app, show, run }) => {
    show('worldSpace', 'stereoPhoto');
    const [always, sometimes] = app.parts;
    await app.enter();
    await run(100, (i) => (app.parts = i % 16 < 8 ? [always] : [always, sometimes]));
  });
  assert.match(ways, /^2+1+2+$/);
  assert.equal(lines.length, 2);
});

test('a failure inside the script leaves the app its two passes', async () => {
  const { wrong, ways, reason } = await play({}, async ({ app, show, run }) => {
    show('worldSpace');
    await app.enter();
    await run(6);
    Float64Array.prototype.set = () => null.broken;
    await run(6);
  });
  assert.deepEqual(wrong, []);
  assert.match(ways, /12{6}$/);
  assert.match(reason, /which is a bug/);
});
