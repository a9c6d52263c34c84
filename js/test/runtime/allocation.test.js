import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browserSuite } from './browser-suite.js';

// Until V8 has optimised a function it boxes each fraction, which is not the runtime's doing.
const inPage = browserSuite({
  args: ['--js-flags=--no-concurrent-recompilation,--no-maglev,--invocation-count-for-turbofan=50'],
});
const FRAMES = 300;

/** Runs in the page. Defines `drawFrames(count)`, in which the app itself allocates nothing. */
async function prepare({ EYES, createCanvas, createMultiview, createScene }, shaders, { inSession, twoPass, litter }) {
  const gl = createCanvas(8, 4).getContext('webgl2', { antialias: false });
  // Nothing is drawn: software rendering would take most of the time.
  gl.clear = gl.drawArrays = () => {};
  const multiview = createMultiview(gl);
  const program = multiview.createProgram(shaders['scene.vert'], shaders['scene.frag']);
  const drawScene = createScene(gl, program, (set, data) => multiview.perEye(set, data));
  const textures = EYES.map(() => gl.createTexture());
  const bindTexture = (_view, eye) => gl.bindTexture(gl.TEXTURE_2D, textures[eye]);
  const draw = () => {
    gl.activeTexture(gl.TEXTURE3);
    multiview.perEye(bindTexture);
    drawScene();
  };
  const light = [EYES[0]];
  let source = EYES;
  if (inSession) {
    const session = await navigator.xr.requestSession('immersive-vr');
    await multiview.setSession(session);
    // One frame's pose and images, kept: making those is the browser's allocation.
    source = await new Promise((resolve) =>
      session.requestAnimationFrame((_, frame) => {
        const real = frame.getViewerPose(multiview.referenceSpace).views;
        const images = real.map((view) => new XRWebGLBinding(session, gl).getViewSubImage(multiview.layer, view));
        // A browser's viewports hold integers, and the polyfill's hold floats.
        for (const image of images)
          image.viewport = { width: image.viewport.width | 0, height: innerHeight, x: 0, y: 0 };
        const pose = { views: EYES };
        XRWebGLBinding.prototype.getViewSubImage = (_layer, view) => images[EYES.indexOf(view)];
        gl.bindFramebuffer(gl.FRAMEBUFFER, null);
        resolve({ session, getViewerPose: () => pose });
      }),
    );
  }
  // Only now, so that a session has a projection layer.
  multiview.twoPass = twoPass;
  globalThis.drawFrames = function drawFrames(count) {
    for (let i = 0; i < count; i++) {
      if (litter) globalThis.litter = { i };
      if (!multiview.render(light, draw) || !multiview.render(source, draw)) throw new Error('A frame was not drawn.');
    }
  };
}

/** Bytes allocated per frame by `drawFrames` and all that it calls, collected or not. */
async function bytesPerFrame(page) {
  const cdp = await page.context().newCDPSession(page);
  const drawFrames = () => page.evaluate(`drawFrames(${FRAMES})`);
  const total = (node, counted = node.callFrame.functionName === 'drawFrames') =>
    node.children.reduce((sum, child) => sum + total(child, counted || undefined), counted ? node.selfSize : 0);
  let least = Infinity;
  // The first rounds pay for compilation.
  for (let round = 0; round < 4 && least >= 1; round++) {
    await cdp.send('HeapProfiler.startSampling', {
      samplingInterval: 64,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    await drawFrames();
    least = Math.min(least, total((await cdp.send('HeapProfiler.stopSampling')).profile.head) / FRAMES);
  }
  return least;
}

for (const inSession of [false, true]) {
  for (const twoPass of [false, true]) {
    test(`no allocation per frame ${inSession ? 'in a session' : 'on a page'}, in ${twoPass ? 'two passes' : 'one'}`, async () => {
      const bytes = await inPage(prepare, {
        flags: ['--per-view', 'texture'],
        data: { inSession, twoPass },
        headset: inSession && {},
        inspect: bytesPerFrame,
      });
      // The smallest object takes 12.
      assert.ok(bytes < 4, `${bytes} bytes per frame`);
    });
  }
}

test('the measure sees one small object per frame', async () => {
  const bytes = await inPage(prepare, {
    flags: ['--per-view', 'texture'],
    data: { litter: true },
    inspect: bytesPerFrame,
  });
  assert.ok(bytes > 8, `${bytes} bytes per frame`);
});
