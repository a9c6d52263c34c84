import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ONE_PASS, TWO_PASSES, browserSuite } from './browser-suite.js';

const inPage = browserSuite();
const inHeadset = (body, { quest, ...headset } = {}) => inPage(body, { headset, quest });
const DEPTH_COMPONENT24 = 0x81a6;
const DEPTH24_STENCIL8 = 0x88f0;

test('a session draws two different, correct eyes straight into a projection layer, and can switch paths', async () => {
  const body = async ({ App, spyOn }, shaders) => {
    const app = new App(shaders, { prepare: (gl) => spyOn(gl, 'invalidateFramebuffer') });
    await app.enterVr();
    const frames = [await app.sessionFrame()];
    for (const twoPass of [true, false]) {
      app.multiview.twoPass = twoPass;
      frames.push(await app.sessionFrame());
    }
    const inits = headset.layersMade.map(({ init }) => init);
    return { frames, inits, discards: app.prepared.length, warnings: app.warnings };
  };
  const result = await inHeadset(body, { ignoreDepthValues: false });
  const inits = [{ textureType: 'texture-array', depthFormat: DEPTH_COMPONENT24, scaleFactor: 1 }];
  // The compositor reads this layer's depth, so it is not discarded.
  assert.deepEqual(result, { frames: [ONE_PASS, TWO_PASSES, ONE_PASS], inits, discards: 0, warnings: [] });
});

test("OCULUS_multiview attaches the layer's textures with MSAA, anew in each frame", async () => {
  const body = async ({ App }, shaders) => {
    const app = new App(shaders);
    await app.enterVr();
    return { frames: [await app.sessionFrame(), await app.sessionFrame()], attached: headset.attachments };
  };
  const result = await inHeadset(body, { quest: true });
  const attached = ['COLOR_ATTACHMENT0, 4 samples, 2 views', 'DEPTH_ATTACHMENT, 4 samples, 2 views'];
  assert.deepEqual(result, {
    frames: Array(2).fill({ ...ONE_PASS, path: 'OCULUS_multiview' }),
    attached: [...attached, ...attached],
  });
});

test('with MSAA the compositor is offered no depth', async () => {
  const body = async ({ App }, shaders) => {
    const app = new App(shaders);
    await app.enterVr();
    return [await app.sessionFrame(), headset.layersMade[0].init.depthFormat];
  };
  const result = await inHeadset(body, { quest: true, ignoreDepthValues: false });
  assert.deepEqual(result, [{ ...ONE_PASS, path: 'OCULUS_multiview' }, 0]);
});

test('a device that refuses the multiview framebuffer gets two passes, from that same frame', async () => {
  const body = async ({ App }, shaders) => {
    const app = new App(shaders);
    await app.enterVr();
    const frames = [await app.sessionFrame(), await app.sessionFrame()];
    return { shows: frames.map(({ shows }) => shows), last: frames[1], codes: app.warnings.map(({ code }) => code) };
  };
  const result = await inPage(body, { quest: true, headset: { refusesAttachment: true }, allowsGlErrors: true });
  assert.deepEqual(result, {
    shows: [
      [0, 1],
      [0, 1],
    ],
    last: TWO_PASSES,
    codes: ['two-pass'],
  });
});

test("a layer without a depth texture gets the runtime's, which is discarded after the pass", async () => {
  const body = async ({ App, spyOn }, shaders) => {
    const app = new App(shaders, { prepare: (gl) => spyOn(gl, 'invalidateFramebuffer') });
    await app.enterVr();
    return { frame: await app.sessionFrame(), discards: app.prepared.length };
  };
  const result = await inHeadset(body, { layerDepth: false, ignoreDepthValues: false });
  assert.deepEqual(result, { frame: ONE_PASS, discards: 1 });
});

test('stencil, scale factor, foveation and the reference space reach the session', async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders, { stencil: true });
    const { gl, multiview, draw } = app;
    headset.sway = 0;
    await app.enterVr({ referenceSpace: 'local-floor', scaleFactor: 0.5, foveation: 0.75 });
    const seen = [];
    app.draw = (views, { width, height }) => {
      seen.push({
        width,
        height,
        stencil: gl.getParameter(gl.STENCIL_BITS),
        y: Math.round(10 * views[0].transform.position.y) / 10,
      });
      draw(views);
    };
    await app.sessionFrame();
    multiview.referenceSpace = await multiview.session.requestReferenceSpace('local');
    await app.sessionFrame();
    return { seen, init: headset.layersMade[0].init, foveation: multiview.layer.fixedFoveation };
  });
  assert.deepEqual(result.init, { textureType: 'texture-array', depthFormat: DEPTH24_STENCIL8, scaleFactor: 0.5 });
  assert.equal(result.foveation, 0.75);
  assert.deepEqual(
    result.seen.map(({ stencil, y }) => [stencil, y]),
    [
      [8, 1.6],
      [8, 0],
    ],
  );
  assert.deepEqual([result.seen[0].width, result.seen[0].height], [64, 64]);
});

test('without layers, both paths draw into an XRWebGLLayer', async () => {
  const body = async ({ App }, shaders) => {
    const app = new App(shaders);
    const { gl, draw } = app;
    await app.enterVr({ scaleFactor: 0.8 });
    // A clear for one eye must not wipe the other.
    app.draw = (views) => {
      gl.clear(gl.COLOR_BUFFER_BIT);
      draw(views);
    };
    const frames = [await app.sessionFrame()];
    app.multiview.twoPass = true;
    frames.push(await app.sessionFrame());
    return { frames, inits: headset.layersMade.map(({ init }) => init) };
  };
  const inits = [
    { antialias: false, depth: true, stencil: false, ignoreDepthValues: true, framebufferScaleFactor: 0.8 },
  ];
  assert.deepEqual(await inHeadset(body, { layers: false }), { frames: [ONE_PASS, TWO_PASSES], inits });
});

test('it falls back to an XRWebGLLayer when a texture array is refused, or on request', async () => {
  const results = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    const visit = async (options) => {
      const session = await app.enterVr(options);
      const result = [await app.sessionFrame(), app.multiview.layer instanceof XRWebGLLayer];
      await session.end();
      return result;
    };
    const onRequest = await visit({ projectionLayer: false });
    XRWebGLBinding.prototype.createProjectionLayer = () => {
      throw new DOMException('The views differ in size.', 'NotSupportedError');
    };
    return [onRequest, await visit()];
  });
  assert.deepEqual(results, Array(2).fill([ONE_PASS, true]));
});

test('a target drawn in a session has the size of an eye', async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    const { multiview } = app;
    const target = multiview.createTarget();
    const session = await app.enterVr();
    await new Promise((resolve) =>
      multiview.setAnimationLoop((_, frame) => resolve(multiview.render(frame, app.draw, target))),
    );
    multiview.setAnimationLoop(null);
    await session.end();
    Object.assign(app.gl.canvas, { width: 2 * target.width, height: target.height });
    multiview.show(target);
    return { size: [target.width, target.height], shows: app.judge() };
  });
  assert.deepEqual(result, { size: [128, 128], shows: [0, 1] });
});

test('a null pose, a blurred session and a render state that is late each cost only their frames', async () => {
  const frames = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    const session = await app.enterVr();
    const frames = [await app.sessionFrame()];

    const { getViewerPose } = XRFrame.prototype;
    XRFrame.prototype.getViewerPose = () => null;
    frames.push(await app.sessionFrame());
    XRFrame.prototype.getViewerPose = getViewerPose;

    headset.visibility = 'visible-blurred';
    frames.push(await app.sessionFrame(), session.visibilityState);
    headset.visibility = 'visible';

    const { layers } = session.renderState;
    session.updateRenderState({ baseLayer: new XRWebGLLayer(session, app.gl) });
    Object.defineProperty(session.renderState, 'layers', { value: [{}], configurable: true });
    frames.push(await app.sessionFrame());
    delete session.renderState.layers;
    session.updateRenderState({ layers });
    return [...frames, await app.sessionFrame()];
  });
  assert.deepEqual(frames, [ONE_PASS, null, ONE_PASS, 'visible-blurred', null, ONE_PASS]);
});

test('the loop follows the user into VR and out again, one call a frame, also after a callback throws', async () => {
  const result = await inHeadset(async ({ App, EYES }, shaders) => {
    const app = new App(shaders);
    const { multiview } = app;
    const stages = [];
    const times = [];
    let onFrame;
    multiview.setAnimationLoop((time, frame) => {
      times.push(time);
      multiview.render(frame ?? EYES, app.draw);
      // The canvas can be read only in this task, and the headset's eyes only after it.
      (frame ? setTimeout : queueMicrotask)(() => onFrame?.(frame));
    });
    const watch = async () => {
      for (let i = 0; i < 2; i++) await new Promise((resolve) => (onFrame = resolve));
      const describe = (frame) => [Boolean(frame), Boolean(multiview.session), frame ? app.judgeEyes() : app.judge()];
      stages.push(await new Promise((resolve) => (onFrame = (frame) => resolve(describe(frame)))));
      onFrame = null;
    };
    await watch();
    for (let visit = 0; visit < 2; visit++) {
      const session = await app.enterVr();
      await watch();
      await session.end();
      await watch();
    }
    addEventListener('error', (event) => event.preventDefault());
    let calls = 0;
    await new Promise((resolve) => multiview.setAnimationLoop(() => (++calls < 2 ? JSON.parse('{') : resolve())));
    return { stages, repeated: times.length - new Set(times).size };
  });
  const [page, vr] = [
    [false, false, [0, 1]],
    [true, true, [0, 1]],
  ];
  assert.deepEqual(result, { stages: [page, vr, page, vr, page], repeated: 0 });
});

test('a session that ends or fails while it is set up leaves the page drawing', async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    const { multiview } = app;
    const session = await navigator.xr.requestSession('immersive-vr');
    await Promise.all([multiview.setSession(session), session.end()]);
    const afterEnd = multiview.session;
    const refused = await app.enterVr({ referenceSpace: 'unbounded' }).then(
      () => false,
      () => true,
    );
    return { afterEnd, refused, afterFailure: multiview.session, frame: app.frame() };
  });
  assert.deepEqual(result, { afterEnd: null, refused: true, afterFailure: null, frame: ONE_PASS });
});

test('a session gets a new layer when the context is restored', async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    const { multiview } = app;
    await app.enterVr();
    await app.sessionFrame();
    multiview.layer.fixedFoveation = 0.25;
    const whileLost = await app.loseContext(() => app.sessionFrame());
    app.createScene();
    return {
      whileLost,
      frame: await app.sessionFrame(),
      layers: headset.layersMade.length,
      foveation: multiview.layer.fixedFoveation,
    };
  });
  assert.deepEqual(result, { whileLost: null, frame: ONE_PASS, layers: 2, foveation: 0.25 });
});

test("each view's image is fetched, and views whose viewports differ take a pass each", async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders);
    await app.enterVr();
    const { getViewSubImage } = XRWebGLBinding.prototype;
    const [fetched, widths] = [new Set(), []];
    let rightScale = 1;
    XRWebGLBinding.prototype.getViewSubImage = function (layer, view) {
      if (view.eye === 'right') view.requestViewportScale(rightScale);
      fetched.add(view.eye);
      return getViewSubImage.call(this, layer, view);
    };
    const { draw } = app;
    app.draw = (views, { width }) => (widths.push(width), draw(views));
    const frame = await app.sessionFrame();
    const eyes = [...fetched];
    rightScale = 0.5;
    await app.sessionFrame();
    return { frame, eyes, widths };
  });
  assert.deepEqual(result, { frame: ONE_PASS, eyes: ['left', 'right'], widths: [128, 128, 64] });
});

test('a session that starts in two passes gets an antialiased XRWebGLLayer, and can go on in one', async () => {
  const result = await inHeadset(async ({ App }, shaders) => {
    const app = new App(shaders, { twoPass: true });
    await app.enterVr();
    const frames = [await app.sessionFrame()];
    app.multiview.twoPass = false;
    frames.push(await app.sessionFrame());
    return { frames, antialias: headset.layersMade.map(({ init }) => init.antialias) };
  });
  assert.deepEqual(result, { frames: [TWO_PASSES, ONE_PASS], antialias: [true] });
});

test("with space warp the layer's smaller depth texture is left out", async () => {
  const body = async ({ App }, shaders) => {
    const app = new App(shaders);
    const { gl } = app;
    await app.enterVr();
    const depthStencilTexture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, depthStencilTexture);
    gl.texStorage3D(gl.TEXTURE_2D_ARRAY, 1, gl.DEPTH_COMPONENT24, 32, 32, 2);
    const { getViewSubImage } = XRWebGLBinding.prototype;
    const frames = [];
    for (const sign of [{ depthStencilTextureWidth: 32, depthStencilTextureHeight: 32 }, { motionVectorTexture: {} }]) {
      XRWebGLBinding.prototype.getViewSubImage = function (layer, view) {
        const { colorTexture, colorTextureWidth, colorTextureHeight, imageIndex, viewport } = getViewSubImage.call(
          this,
          layer,
          view,
        );
        return {
          colorTexture,
          colorTextureWidth,
          colorTextureHeight,
          imageIndex,
          viewport,
          depthStencilTexture,
          ...sign,
        };
      };
      for (const twoPass of [false, true]) {
        app.multiview.twoPass = twoPass;
        frames.push((await app.sessionFrame()).shows);
      }
    }
    return frames;
  };
  assert.deepEqual(await inHeadset(body, { quest: true }), Array(4).fill([0, 1]));
});
