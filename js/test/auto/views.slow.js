// The app behaves as it did with its own two views.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { PATHS, autoSuite } from './suite.js';

const { play } = autoSuite();
const [, ARRAY] = Object.values(PATHS);

/** `viewsOf` is the app's way of getting its views. The result has how many it was given last. */
async function readViews({ app, show, run }, code) {
  const viewsOf = (0, eval)(code);
  let count;
  show('worldSpace', 'eyeSpace');
  let frames = 0;
  app.viewsOf = (pose) => ((count = [...pose.views].length), (app.frames = frames++), viewsOf(pose));
  await app.enter();
  await run(14);
  return { count, frames: app.frames };
}

for (const [habit, viewsOf, count] of [
  ['loops over its views', '({ views }) => views', 1],
  [
    'loops by index',
    '({ views }) => { const all = []; for (let i = 0; i < views.length; i++) all.push(views[i]); return all; }',
    1,
  ],
  ['reads views[1]', '({ views }) => [views[0], views[1]]', 2],
  ['takes them apart', '({ views: [left, right] }) => [left, right]', 2],
  ['finds each by its eye', '({ views }) => ["left", "right"].map((eye) => views.find((view) => view.eye === eye))', 2],
  ['draws nothing with one view', '({ views }) => (views.length === 2 ? views : [])', 2],
]) {
  test(`an app that ${habit} is given ${count}, and draws every frame right in one pass`, async () => {
    const { wrong, ways, result } = await play(ARRAY, readViews, viewsOf);
    assert.deepEqual([wrong, result], [[], { count, frames: 14 }]);
    assert.match(ways, /^2221+$/);
  });
}

for (const [habit, viewsOf] of [
  ['draws nothing', '({ views }) => ([...views].length === 2 ? views : [])'],
  ['throws', '({ views }) => ([...views][1].transform, views)'],
]) {
  test(`an app that ${habit} with one view, and shows no sign of it, loses one frame and gets two`, async () => {
    const { wrong, ways, result } = await play(ARRAY, readViews, viewsOf);
    assert.deepEqual([wrong, result.count], [[3], 2]);
    assert.match(ways, /1{6}$/);
  });
}

test('a clock that runs only with two views is not stopped', async () => {
  const { result, ways } = await play(ARRAY, async ({ app, show, run }) => {
    let ticks = 0;
    show('worldSpace');
    app.chores.push(({ views }) => (ticks += views.length > 1));
    await app.enter();
    await run(10);
    return ticks;
  });
  assert.deepEqual([result, ways], [10, '2221111111']);
});

/** Draws a marker where `where(eye, views)` says, in the world. */
async function mark({ app, show, run, headset, ...matrix }, { where, engine }) {
  const find = new Function('matrix', `return ${where}`)(matrix);
  let at;
  if (engine) app.gl.canvas.dataset.engine = engine;
  show('worldSpace', 'plain');
  app.chores.push(({ views }) => (at = find([...views], at)));
  app.parts.push((eye) =>
    app.flat({ mvp: matrix.multiply(eye.viewProjection, matrix.place(at, 0.04)), map: app.white }),
  );
  await app.enter();
  await run(20, () => (headset.yaw += 0.01));
}

const ahead = (ndc) =>
  `([{ transform, projectionMatrix }]) => matrix.transform(transform.matrix, [(${ndc} + projectionMatrix[8]) / projectionMatrix[0] / 2, 0, -0.5])`;

test('a ray through the middle of the first view stays where it was', async () => {
  const { wrong, ways } = await play(ARRAY, mark, { where: ahead(0) });
  assert.deepEqual(wrong, []);
  assert.match(ways, /^2221+$/);
});

test('a ray through its side is noticed in the first frame, and the app gets its own views', async () => {
  const { wrong, ways } = await play(ARRAY, mark, { where: ahead(0.5) });
  assert.deepEqual(wrong, [3]);
  assert.match(ways, /1{12}$/);
});

test('a wrong row in the table of engines is noticed by a menu that trails the head', async () => {
  const where = `([view], at) => matrix.transform(view.transform.matrix, [0, 0, -0.3]).map((to, i) => (at ? at[i] + (to - at[i]) / 2 : to))`;
  const { wrong, ways } = await play(ARRAY, mark, { where, engine: 'three.js r160' });
  // The menu takes a few frames to glide back.
  assert.ok(wrong[0] === 3 && wrong.at(-1) < 8, `wrong frames: ${wrong}`);
  assert.match(ways, /1{12}$/);
});

for (const kind of ['Error', 'TypeError']) {
  test(`the app's own ${kind} reaches the page once, and no frame runs twice`, async () => {
    const { problems, result, wrong, way } = await play(
      ARRAY,
      async ({ app, show, run }, name) => {
        show('worldSpace');
        await app.enter();
        const loop = () => {
          app.session.requestAnimationFrame(loop);
          if (++runs === 8) throw new globalThis[name]('a sound failed');
        };
        let runs = 0;
        app.session.requestAnimationFrame(loop);
        await run(14);
        return [runs, app.frames];
      },
      kind,
    );
    assert.deepEqual([problems.length, result, wrong, way], [1, [14, 14], [], 'one-pass']);
  });
}
