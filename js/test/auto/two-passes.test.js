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
        show('worldSpace', 'plain');
        await app.enter();
        await run(7);
        show(late);
        await run(9);
      },
      part,
    );
    assert.match(ways, /^2+1+.2{8}$/);
    // The stand-in for the layer cannot be read, so a grab pass waits for the app's own layer.
    assert.ok(
      wrong.every((frame) => frame === 7 || (part === 'grabPass' && frame <= 10)),
      `wrong frames: ${wrong}`,
    );
    assert.equal(way, 'two-pass');
    assert.match(reason, expected);
    assert.deepEqual(lines.slice(1), [`glsl-multiview: two passes, because ${reason}.`]);
    assert.equal(frames.at(-1).isArray, false, 'the app has its own kind of layer back');
  });
});

const HABITS = {
  'reads views[1]': [/reads views\[1]/, '(pose) => [pose.views[0], pose.views[1]]'],
  'throws on one view': [
    /throws when it is shown one view \(TypeError/,
    '(pose) => ["left", "right"].map((eye) => pose.views.find((view) => view.eye === eye)).filter((view) => view.eye)',
  ],
};

for (const [habit, [expected, viewsOf]] of Object.entries(HABITS)) {
  test(`an app that ${habit} has no wrong frame`, async () => {
    const { wrong, ways, reason, result } = await play(
      paths[1],
      async ({ app, show, run }, code) => {
        show('worldSpace');
        app.viewsOf = (0, eval)(code);
        await app.enter();
        await run(12);
        return app.frames;
      },
      viewsOf,
    );
    assert.deepEqual(wrong, []);
    assert.match(ways, /2{8}$/);
    assert.match(reason, expected);
    assert.equal(result, 12, 'its loop runs once a frame');
  });
}

test('an app that draws nothing with one view is given up on', async () => {
  const { wrong, reason } = await play({}, async ({ app, show, run }) => {
    show('worldSpace');
    app.viewsOf = ({ views }) => (views.length === 2 ? views : []);
    await app.enter();
    await run(24);
  });
  assert.deepEqual(wrong, [3, 6]);
  assert.match(reason, /leaves things out/);
});

const SETUPS = {
  'eyes that are not parallel': [/not parallel/, {}, 0.1],
  'an app with a texture-array layer': [
    /multiview of its own/,
    { headset: { layers: true }, app: { layer: 'projection', init: { textureType: 'texture-array' } } },
  ],
  'antialiasing that one pass would lose': [/lose antialiasing/, { headset: { antialias: true } }],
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
