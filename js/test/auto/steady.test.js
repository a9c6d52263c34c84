// What a steady frame must not do: allocate, or wait for the GPU process.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { OPTIMISE_EARLY, bytesPerFrame } from '../support/allocation.js';
import { PATHS, autoSuite } from './suite.js';

const { open } = autoSuite({ args: [OPTIMISE_EARLY] });

/** Runs in the page. Records a steady frame's GL calls, and defines `drawFrames`, in which only auto.js can allocate. */
async function replaySteadyFrame(parts) {
  const { app, show, run, headset } = globalThis.stage;
  const { gl } = app;
  show(...parts);
  await app.enter();
  await run(8);

  let recorded = [];
  for (const name in gl) {
    const call = gl[name];
    if (typeof call === 'function') gl[name] = (...args) => (recorded?.push({ call, args }), call.apply(gl, args));
  }
  headset.stepQuickly();
  const calls = recorded;
  recorded = null;

  // Poses and transforms are the browser's to allocate.
  app.session.requestAnimationFrame((_, frame) => (headset.keptPose = frame.getViewerPose(app.space)));
  headset.stepQuickly();
  const transform = new XRRigidTransform();
  globalThis.XRRigidTransform = class extends Object {
    constructor() {
      return transform;
    }
  };
  app.draw = (frame) => {
    const view = frame.getViewerPose(app.space).views[0];
    app.seen = view.transform && view.projectionMatrix;
    for (let i = 0; i < calls.length; i++) calls[i].call.apply(gl, calls[i].args);
    globalThis.misbehave?.(gl);
  };
  globalThis.drawFrames = (count) => {
    for (let i = 0; i < count; i++) headset.stepQuickly();
    return globalThis.glslMultiview.way;
  };
}

/** The calls that `replaySteadyFrame` makes have no URL, and count. */
const isInAuto = ({ url }, isCallerCounted) => url.endsWith('/auto.js') || (isCallerCounted && !url.includes('/page/'));

/** How often the page's thread stood waiting for the GPU process in a few frames, by Chromium's own trace. */
async function countWaits(page) {
  const browser = page.context().browser();
  await page.evaluate('stage.app.gl.getError()');
  await browser.startTracing(page, { categories: ['gpu'] });
  await page.evaluate('drawFrames(3)');
  const { traceEvents } = JSON.parse(await browser.stopTracing());
  return traceEvents.filter(({ name }) => name.startsWith('CommandBufferProxyImpl::WaitFor')).length;
}

/** Without the headset's rules for WebGL, which allocate and wait for the GPU process. */
async function measure(path, parts, misbehave) {
  const { page, problems } = await open({ ...path, isQuest: false, isBare: true });
  try {
    await page.evaluate(replaySteadyFrame, parts);
    await page.evaluate(`globalThis.misbehave = ${misbehave}; 0`);
    const found = { waits: await countWaits(page), bytes: await bytesPerFrame(page, isInAuto) };
    assert.deepEqual([await page.evaluate('drawFrames(1)'), problems], ['one-pass', []]);
    return found;
  } finally {
    await page.close();
  }
}

for (const [name, path] of Object.entries(PATHS)) {
  test(`a steady frame neither allocates nor waits, through ${name}`, async () => {
    const { bytes, waits } = await measure(path, ['eyeInModelSpace', 'shadowMap', 'uniformBlock']);
    assert.equal(waits, 0);
    // The smallest object takes 12.
    assert.ok(bytes < 4, `${bytes} bytes per frame`);
  });
}

test('the measures see one small object and one wait in a frame', async () => {
  const { bytes, waits } = await measure({}, ['plain'], (gl) => (globalThis.litter = { error: gl.getError() }));
  assert.ok(bytes > 8 && waits >= 3, `${bytes} bytes, ${waits} waits`);
});
