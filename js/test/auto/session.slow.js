import assert from 'node:assert/strict';
import { test } from 'node:test';

import { PATHS, autoSuite, pixelsOff } from './suite.js';

const { play } = autoSuite();
const [COPY, ARRAY_FOR_BASE, ARRAY_FOR_PROJECTION] = Object.values(PATHS);

for (const [name, path] of Object.entries(PATHS)) {
  test(`leaving VR, entering again and losing the context, through ${name}`, async () => {
    const { wrong, ways } = await play(path, async ({ app, show, run }) => {
      const { gl } = app;
      const event = (type) =>
        new Promise((done) => gl.canvas.addEventListener(type, () => setTimeout(done), { once: true }));
      show('worldSpace', 'plain');
      await app.enter();
      await run(6);
      await app.session.end();
      await app.enter();
      await run(6);

      const lose = gl.getExtension('WEBGL_lose_context');
      lose.loseContext();
      await Promise.all([event('webglcontextlost'), run(2)]);
      lose.restoreContext();
      await event('webglcontextrestored');
      Object.assign(app, { parts: [], flat: null, white: null });
      app.setUp();
      await app.createLayer();
      show('worldSpace', 'plain');
      await run(6);
    });
    assert.deepEqual(wrong, []);
    assert.match(ways, /^(2+1+){3}$/);
  });
}

for (const [path, init] of [
  [ARRAY_FOR_BASE, { framebufferScaleFactor: 0.5 }],
  [ARRAY_FOR_PROJECTION, { scaleFactor: 0.5 }],
]) {
  test(`the array layer has the app's ${Object.keys(init)} and foveation`, async () => {
    const { result, wrong } = await play(
      { ...path, headset: { layers: true }, app: { ...path.app, init } },
      async ({ app, show, run, headset }) => {
        show('rays', 'worldSpace');
        await app.enter();
        await run(5);
        app.layer.fixedFoveation = 0.75;
        app.chores.push((pose) => pose.views.forEach((view) => view.requestViewportScale(0.9)));
        await run(1);
        const { init, layer } = headset.layersMade.at(-1);
        return [init.textureType, init.scaleFactor, layer.fixedFoveation, headset.viewportScales];
      },
    );
    assert.deepEqual(wrong, []);
    assert.deepEqual(result, ['texture-array', 0.5, 0.75, [0.9, 0.9]]);
  });
}

test('one pass is multisampled under OCULUS_multiview when the app was', async () => {
  const { result } = await play(
    { ...ARRAY_FOR_BASE, headset: { layers: true, antialias: true } },
    async ({ app, show, run }) => {
      show('worldSpace');
      await app.enter();
      headset.attachments.length = 0;
      await run(5);
      return [...new Set(headset.attachments)];
    },
  );
  assert.deepEqual(result, ['COLOR_ATTACHMENT0, 4 samples, 2 views', 'DEPTH_ATTACHMENT, 4 samples, 2 views']);
});

test('an app that draws multisampled and resolves into its layer', async () => {
  const { result, way, reason, frames, plain } = await play(ARRAY_FOR_PROJECTION, async ({ app, show, run }) => {
    const { gl } = app;
    const framebuffer = gl.createFramebuffer();
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    for (const [at, format] of [
      [gl.COLOR_ATTACHMENT0, gl.RGBA8],
      [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
    ]) {
      const renderbuffer = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
      gl.renderbufferStorageMultisample(gl.RENDERBUFFER, 4, format, 96, 48);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, at, gl.RENDERBUFFER, renderbuffer);
    }
    const [bindLayer, draw] = [app.bindLayer.bind(app), app.draw.bind(app)];
    app.bindLayer = (view) => [bindLayer(view), gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer)][0];
    app.draw = (frame) => {
      draw(frame);
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, app.framebuffer);
      gl.blitFramebuffer(0, 0, 96, 48, 0, 0, 96, 48, gl.COLOR_BUFFER_BIT, gl.NEAREST);
    };
    show('rays', 'rays', 'rays');
    await app.enter();
    headset.attachments.length = 0;
    await run(8);
    return headset.attachments[0];
  });
  assert.equal(way, 'one-pass', reason);
  assert.equal(result, 'COLOR_ATTACHMENT0, 4 samples, 2 views');
  assert.equal(pixelsOff(frames.at(-1).eyes[1], plain.frames.at(-1).eyes[1]), 0);
});

test('an app that attaches its projection layer only once', async () => {
  const { wrong, ways } = await play(ARRAY_FOR_PROJECTION, async ({ app, show, run }) => {
    show('worldSpace');
    await app.enter();
    await run(1);
    app.gl.framebufferTexture2D = () => {};
    await run(7);
  });
  assert.deepEqual(wrong, []);
  assert.match(ways, /^2+1{4,}$/);
});

test('the app keeps its pose, its render state, its bindings and its other layers', async () => {
  const { result, plain, ways } = await play(ARRAY_FOR_PROJECTION, async ({ app, show, run, headset }) => {
    const { gl } = app;
    let seen;
    show('worldSpace');
    await app.enter();
    const init = { space: app.space, viewPixelWidth: 1, viewPixelHeight: 1 };
    const [below, above] = ['below', 'above'].map((name) => Object.assign(app.binding.createQuadLayer(init), { name }));
    app.session.updateRenderState({ layers: [below, app.layer] });
    await run(5);
    app.session.updateRenderState({ layers: [...app.session.renderState.layers, above] });
    app.parts.push(({ pose }) => {
      const layers = app.session.renderState.layers.map((layer) => layer.name ?? layer === app.layer);
      const bound = [gl.FRAMEBUFFER_BINDING, gl.READ_FRAMEBUFFER_BINDING].map(
        (name) => gl.getParameter(name) === app.framebuffer,
      );
      seen = { head: [...pose.transform.matrix], layers, bound, clear: [...gl.getParameter(gl.COLOR_CLEAR_VALUE)] };
    });
    await run(6);
    return { ...seen, shown: headset.shownLayers.map((layer) => layer.name ?? 'eyes') };
  });
  assert.match(ways, /111$/);
  assert.deepEqual(result, plain.result);
  assert.deepEqual(result.shown, ['below', 'eyes', 'above']);
});

test('a frame with several callbacks, one of them cancelled, ends after the last', async () => {
  const { wrong, ways } = await play(COPY, async ({ app, show, run }) => {
    show('worldSpace');
    await app.enter();
    const { session } = app;
    let doomed = 0;
    const before = () => (session.cancelAnimationFrame(doomed), session.requestAnimationFrame(before));
    const draw = app.draw.bind(app);
    const after = (time, frame) => (draw(frame), session.requestAnimationFrame(after));
    app.draw = () => {};
    session.requestAnimationFrame(before);
    session.requestAnimationFrame(after);
    await run(8, () => (doomed = session.requestAnimationFrame(() => null.called)));
  });
  assert.deepEqual(wrong, []);
  assert.match(ways, /^2+1{4,}$/);
});

test('the API forces either way in mid-session, and tells of each change', async () => {
  const { wrong, ways, result } = await play(ARRAY_FOR_BASE, async ({ app, show, run }) => {
    const api = globalThis.glslMultiview ?? new EventTarget();
    const heard = [];
    api.addEventListener('change', () => heard.push(`${api.way}: ${api.reason}`));
    show('worldSpace');
    await app.enter();
    for (const force of [null, 'two-pass', null]) await run(6, () => (api.force = force));
    try {
      api.force = 'three-pass';
    } catch (error) {
      heard.push(error.name);
    }
    return heard;
  });
  assert.deepEqual([wrong, ways], [[], '222111222222222111']);
  const camera = 'one-pass: the eyes differ only in the camera';
  assert.deepEqual(result, [camera, 'two-pass: that was asked for', camera, 'TypeError']);
});

for (const [name, path] of Object.entries(PATHS)) {
  test(`the readout covers a small part of each eye either way, through ${name}`, async () => {
    const { frames, plain, wrong } = await play({ ...path, query: 'multiview=readout' }, async ({ app, show, run }) => {
      const api = globalThis.glslMultiview ?? {};
      show('worldSpace', 'plain');
      await app.enter();
      await run(6);
      api.force = 'two-pass';
      await run(4);
      api.readout = false;
      await run(1);
    });
    for (const at of [5, 9]) {
      for (const eye of [0, 1]) {
        const covered = pixelsOff(frames[at].eyes[eye], plain.frames[at].eyes[eye]);
        assert.ok(covered > 30 && covered < 80, `${covered} pixels in frame ${at}`);
      }
    }
    assert.ok(!wrong.includes(10));
  });
}
