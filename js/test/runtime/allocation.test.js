import assert from 'node:assert/strict';
import { test } from 'node:test';
import { OPTIMISE_EARLY, bytesPerFrame } from '../support/allocation.js';
import { browserSuite } from './browser-suite.js';

const inPage = browserSuite({ args: [OPTIMISE_EARLY] });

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

const inspect = (page) =>
  bytesPerFrame(page, ({ functionName }, isCallerCounted) => isCallerCounted || functionName === 'drawFrames');

for (const inSession of [false, true]) {
  for (const twoPass of [false, true]) {
    test(`no allocation per frame ${inSession ? 'in a session' : 'on a page'}, in ${twoPass ? 'two passes' : 'one'}`, async () => {
      const bytes = await inPage(prepare, {
        flags: ['--per-view', 'texture'],
        data: { inSession, twoPass },
        headset: inSession && {},
        inspect,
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
    inspect,
  });
  assert.ok(bytes > 8, `${bytes} bytes per frame`);
});
