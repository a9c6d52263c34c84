import assert from 'node:assert/strict';
import { test } from 'node:test';

import { PATHS, autoSuite } from './suite.js';

const { play } = autoSuite();

function assertOnePass({ wrong, ways, way, reason }) {
  assert.equal(way, 'one-pass', reason);
  assert.deepEqual(wrong, []);
  assert.match(ways, /^2{2,}[12]*1{3}$/);
}

/** The head and the rig both move, so that a value which was only right when it was learnt would show. */
async function wander({ app, show, run, headset, place }, { parts, settings }) {
  Object.assign(app, settings);
  show(...parts);
  await app.enter();
  await run(8);
  await run(14, (i) => {
    headset.yaw += 0.01;
    headset.position[0] -= 0.01;
    headset.apart += 0.001;
    app.rig = place([0.01 * i, 0, 0], 1 + 0.01 * i, -0.03 * i);
  });
}

const LIT = ['sky', 'worldSpace', 'eyeSpace', 'eyeInModelSpace', 'shadowMap'];

for (const [name, path] of Object.entries(PATHS)) {
  test(`every frame is the app's own, through ${name}`, async () => {
    const played = await play(path, wander, { parts: [...LIT, 'uniformBlock'] });
    assertOnePass(played);
    assert.equal(played.frames.at(-1).isArray, Boolean(path.headset));
    assert.deepEqual(played.lines, ['glsl-multiview: one pass, because the eyes differ only in the camera.']);
  });
}

test('a layer that has the right eye on its left', async () => {
  assertOnePass(await play({ headset: { swapEyes: true } }, wander, { parts: [...LIT, 'fragCoord'] }));
});

test('a WebGL1 app', async () => {
  assertOnePass(await play({ headset: { layers: true }, app: { context: 'webgl' } }, wander, { parts: LIT }));
});

test('an app whose eye space is left-handed, and in other units', async () => {
  assertOnePass(await play({}, wander, { parts: LIT, settings: { leftHanded: true, unit: 2.5 } }));
});

for (const part of ['rays', 'fragCoord']) {
  test(`a full-screen shader with ${part}`, async () => {
    assertOnePass(await play({}, wander, { parts: [part, 'worldSpace'] }));
  });
}

for (const part of [
  'eyeIndex',
  'eyeOffset',
  'clippingPlane',
  'staleSampler',
  'culledInstances',
  'dataTexture',
  'particles',
  'particlesSteppedPerEye',
]) {
  test(`${part} draws in one pass`, async () => {
    assertOnePass(await play({ headset: { layers: true } }, wander, { parts: ['worldSpace', 'eyeSpace', part] }));
  });
}

test('a constant that changes for the right eye alone is right from the next frame on', async () => {
  const { wrong, way } = await play({}, wander, { parts: ['worldSpace', 'eyeOffset'], settings: { monoFrom: 10 } });
  assert.deepEqual([wrong, way], [[10], 'one-pass']);
});

for (const [distance, missing] of [
  [2e4, []],
  [1e7, [10]],
]) {
  test(`a program first seen ${distance / 1000} km away is never drawn in the wrong place`, async () => {
    const { wrong, way, frames } = await play({}, wander, {
      parts: ['worldSpace', 'farThenNear'],
      settings: { distance, nearFrom: 10 },
    });
    assert.deepEqual([wrong, way], [missing, 'one-pass']);
    assert.equal(frames[10].draws, frames[9].draws - missing.length, 'it is left out');
  });
}

test('a colour that is set for one frame now and then does not cost the one pass', async () => {
  const { wrong, ways } = await play({}, async ({ app, show, run, multiply, place }) => {
    const vertex = 'attribute vec3 position; uniform mat4 mvp; void main() { gl_Position = mvp * vec4(position, 1.); }';
    const draw = app.program('hit', vertex, 'uniform vec3 glow; void main() { gl_FragColor = vec4(glow, 1.); }');
    show('worldSpace');
    app.parts.push((eye) =>
      draw({
        mvp: multiply(eye.viewProjection, place([0, 1.6, -0.5], 0.1)),
        glow: [Number(app.frames % 7 === 0), 0, 0],
      }),
    );
    await app.enter();
    await run(30);
  });
  assert.deepEqual(wrong, []);
  assert.match(ways, /^2221+221{20}/);
});

test('new textures, and a program that is deleted and linked again, do not cost the one pass', async () => {
  const { wrong, ways, result } = await play(
    { headset: { layers: true } },
    async ({ app, show, run, headset, multiply, place }) => {
      const { gl } = app;
      let [flash, map] = [null, null];
      show('worldSpace', 'plain');
      app.chores.push(() => {
        if (app.frames % 5 === 1) map = (gl.deleteTexture(map), app.texture([app.frames * 2, 255, 0, 255]));
        if (app.frames % 8 === 0)
          flash = app.program(
            'flash',
            'attribute vec3 position; uniform mat4 mvp; void main() { gl_Position = mvp * vec4(position, 1.); }',
            'void main() { gl_FragColor = vec4(1.); }',
          );
        if (app.frames % 8 === 4 && flash) flash = void gl.deleteProgram(flash.program);
      });
      app.parts.push((eye) => {
        app.flat({ mvp: multiply(eye.viewProjection, place([0.3, 1.6, -0.5], 0.1)), map });
        flash?.({ mvp: multiply(eye.viewProjection, place([0, 1.6, -0.5], 0.1)) });
      });
      await app.enter();
      await run(80);
      return headset.blockingLinks;
    },
  );
  assert.deepEqual(wrong, []);
  assert.ok(ways.slice(30).replaceAll('1', '').length <= 2, ways);
  assert.equal(result, 11, "the app's own links: that of `plain`, and ten flashes");
});

test('an eye position whose space only shows when its model turns', async () => {
  const played = await play({}, async ({ app, show, run }) => {
    show('worldSpace', 'eyeWithoutView');
    await app.enter();
    await run(24);
  });
  assertOnePass(played);
});

test('an app that culls for each eye', async () => {
  const played = await play({}, wander, { parts: ['worldSpace', 'culling', 'plain'] });
  assertOnePass(played);
});

test('what the app hangs on the left eye stays there', async () => {
  const { wrong, way } = await play({}, async ({ app, show, run, headset }) => {
    show('worldSpace', 'onLeftEye');
    await app.enter();
    await run(14, () => (headset.yaw += 0.01));
  });
  assert.equal(way, 'one-pass');
  assert.deepEqual(wrong, []);
});

test('a value that changes by itself every third frame does not count against the one view', async () => {
  const played = await play({}, async ({ app, show, run }) => {
    show('worldSpace', 'plain');
    app.parts.push((eye) => app.flat({ mvp: eye.viewProjection, tint: [(app.frames % 9) - (app.frames % 3), 1, 1] }));
    await app.enter();
    await run(1, () => (app.frames = -1));
    await run(14);
  });
  assertOnePass(played);
});

test('a new program is right from its first frame, and one pass goes on after a probe', async () => {
  const played = await play(
    PATHS['an array layer in place of a projection layer'],
    async ({ app, show, run, headset, multiply, place }) => {
      show('worldSpace', 'plain');
      const late = app.program(
        'late',
        'attribute vec3 position; uniform mat4 mvp; void main() { gl_Position = mvp * vec4(position, 1.); }',
        'void main() { gl_FragColor = vec4(1.); }',
      );
      await app.enter();
      await run(8);
      const { updates } = headset;
      app.parts.push((eye) => late({ mvp: multiply(eye.viewProjection, place([0, 1.6, -0.5], 0.1)) }));
      await run(8);
      return headset.updates - updates;
    },
  );
  assertOnePass(played);
  assert.match(played.ways, /1221{5}$/);
  assert.equal(played.result, 0, 'a probe does not change the layers');
  assert.equal(played.lines.length, 1);
});

test('forcing one pass draws what would have kept two', async () => {
  const { way, reason, ways, wrong } = await play({ query: 'multiview=one-pass' }, wander, {
    parts: ['worldSpace', 'stereoPhoto'],
  });
  assert.deepEqual([way, reason], ['one-pass', 'that was asked for']);
  assert.equal(wrong[0], ways.indexOf('1'));
});
