// auto.js under the rules of Chromium and of a Quest.
import assert from 'node:assert/strict';
import { test } from 'node:test';

import { MOST_PIXELS_OFF, PATHS, autoSuite } from './suite.js';

const { play, open } = autoSuite();
const [COPY, ARRAY_FOR_BASE, ARRAY_FOR_PROJECTION] = Object.values(PATHS);

/** With MSAA. */
const quest = (rules) => ({ ...ARRAY_FOR_BASE, headset: { layers: true, antialias: true, ...rules } });

test('an antialiased app is right across every change between one pass and two, and no frame waits for a link', async () => {
  const { wrong, ways, result, plain } = await play(quest(), async ({ app, show, run, headset }) => {
    const api = globalThis.glslMultiview ?? {};
    show('worldSpace', 'eyeSpace');
    await app.enter();
    await run(6);
    app.gl.createBuffer();
    await run(6);
    for (const force of ['two-pass', null]) await run(6, () => (api.force = force));
    return { faults: headset.faults, links: headset.blockingLinks };
  });
  assert.deepEqual([wrong, ways], [[], '222111122111222222222111']);
  assert.deepEqual([result.links, plain.result.links], [0, 0]);
  // The self-test interrupts passes on purpose.
  assert.deepEqual(
    Object.keys(result.faults).filter((rule) => !rule.includes('interrupted')),
    [],
  );
});

for (const [rules, answer] of [
  [{}, 'the pass is lost on an image upload, a typed-array upload, another framebuffer'],
  [{ passEndsOn: ['framebuffer'], passLoses: 'depth' }, 'the pass is lost on another framebuffer'],
  [{ passLoses: 'nothing' }, 'the pass survives every interruption'],
]) {
  test(`the self-test finds that ${answer}`, async () => {
    const { page } = await open(quest({ passEndsOn: ['image', 'array', 'framebuffer'], ...rules }));
    const lines = (await page.evaluate('glslMultiview.selfTest')).split('\n');
    await page.close();
    assert.deepEqual(lines.slice(2, 4), ['OCULUS_multiview', 'no MSAA, depth: the pass survives every interruption']);
    assert.deepEqual(lines.slice(5), [`4x MSAA, depth: ${answer}`, `4x MSAA, depth and stencil: ${answer}`]);
  });
}

/** Between two draws, uploads a new colour in each of the first 12 frames. Its source is spoilt at once. */
async function upload({ app, show, run, multiply, place }, kind) {
  const { gl } = app;
  const [map, pen] = [app.texture([0, 0, 0, 255]), new OffscreenCanvas(1, 1).getContext('2d')];
  const bytes = new Uint8Array(4);
  show('worldSpace', 'plain');
  app.parts.push((eye) => {
    gl.bindTexture(gl.TEXTURE_2D, map);
    if (!eye.index && app.frames <= 12) {
      const colour = [app.frames * 20, 255 - app.frames * 20, 0, 255];
      pen.putImageData(new ImageData(Uint8ClampedArray.from(colour), 1), 0, 0);
      bytes.set(colour);
      const source = kind === 'bitmap' ? pen.canvas.transferToImageBitmap() : pen.canvas;
      if (kind === 'floats')
        gl.texImage2D(
          gl.TEXTURE_2D,
          0,
          gl.RGBA16F,
          1,
          1,
          0,
          gl.RGBA,
          gl.FLOAT,
          Float32Array.from(colour, (it) => it / 255),
        );
      else if (kind === 'bytes') gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
      else gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, gl.RGBA, gl.UNSIGNED_BYTE, source);
      source.close?.();
      pen.clearRect(0, 0, 1, 1);
      bytes.fill(0);
    }
    app.flat({ mvp: multiply(eye.viewProjection, place([0.2, 1.5, -0.5], 0.1)), map, tint: [1, 1, 1] });
  });
  await app.enter();
  await run(14);
}

const ALL_UPLOADS = { passEndsOn: ['image', 'array', 'framebuffer'] };
/** The frames of one pass that have an upload. */
const A_FRAME_LATE = [3, 4, 5, 6, 7, 8, 9, 10, 11];

for (const [kind, rules, late] of [
  ['canvas', {}, []],
  ['bitmap', {}, A_FRAME_LATE],
  ['bitmap', { passLoses: 'nothing' }, []],
  ['canvas', ALL_UPLOADS, A_FRAME_LATE],
  ['bytes', ALL_UPLOADS, A_FRAME_LATE],
]) {
  test(`an upload of ${kind} in mid-pass loses nothing, with ${JSON.stringify(rules)}`, async () => {
    const { wrong, ways, frames, plain } = await play(quest(rules), upload, kind);
    assert.deepEqual([wrong, ways], [late, '22211111111111']);
    // Only the picture that was held back differs, and not the cubes that were drawn before it.
    const [ours, theirs] = [frames, plain.frames].map((all) => Buffer.from(all[8].eyes[0], 'base64'));
    assert.ok(ours.filter((value, i) => Math.abs(value - theirs[i]) > 21).length <= 4 * MOST_PIXELS_OFF);
  });
}

test('data that cannot be a frame late keeps two passes on a device that it would cost the pass', async () => {
  const { wrong, ways, reason } = await play(quest(ALL_UPLOADS), upload, 'floats');
  assert.deepEqual([wrong, ways.slice(0, 12)], [[], '2'.repeat(12)]);
  assert.match(reason, /interrupts its pass with a typed-array upload/);
});

for (const [passLoses, expected] of [
  ['all', /^2+$/],
  ['nothing', /^2221+$/],
]) {
  test(`another framebuffer in mid-pass, on a device that then loses ${passLoses}`, async () => {
    const { wrong, ways } = await play(quest({ passLoses }), async ({ app, show, run }) => {
      const { gl } = app;
      const { framebuffer } = app.target(4);
      show('worldSpace');
      app.parts.push(
        (eye) => (gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer), gl.clear(gl.COLOR_BUFFER_BIT), eye.bind()),
      );
      show('eyeSpace');
      await app.enter();
      await run(8);
    });
    assert.deepEqual(wrong, []);
    assert.match(ways, expected);
  });
}

const HABITS = {
  'draws nothing for a while': ['if (n > 6 && n < 10) return false', /1{3}$/],
  'draws one frame in three': ['return n % 3 === 0', /1..1..$/],
  'checks its framebuffer': [
    'gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer); return gl.checkFramebufferStatus(gl.FRAMEBUFFER) === gl.FRAMEBUFFER_COMPLETE',
    /^2221+$/,
  ],
  'states its layer in each frame': ['session.updateRenderState({ baseLayer: layer })', /^2221+$/],
  'scales its viewports': [
    'if (n > 5) for (const view of pose.views) view.requestViewportScale(n < 12 ? 0.5 : 0.75)',
    /^2221+$/,
  ],
  'scales them and then goes back to its own layer': [
    'if (n === 5) pose.views.forEach((view) => view.requestViewportScale(0.5)); if (n === 9) api.force = "two-pass"',
    /^2221{7}2+$/,
  ],
};

for (const [habit, [code, expected]] of Object.entries(HABITS)) {
  test(`an app that ${habit} sees its layer behave as it would`, async () => {
    const { wrong, ways } = await play(
      quest(),
      async ({ app, show, run }, body) => {
        const before = new Function('{ gl, layer, session }, pose, n, api', body);
        const draw = app.draw.bind(app);
        let n = 0;
        app.draw = (frame) =>
          before(app, frame.getViewerPose(app.space), n++, globalThis.glslMultiview ?? {}) !== false && draw(frame);
        show('worldSpace', 'eyeSpace');
        await app.enter();
        await run(18);
      },
      code,
    );
    assert.deepEqual(wrong, []);
    assert.match(ways, expected);
  });
}

test('the compositor is offered depth only where it is not multisampled', async () => {
  const depthFormat = async (antialias) => {
    const { result } = await play(
      quest({ antialias, ignoreDepthValues: false }),
      async ({ app, show, run, headset }) => {
        show('worldSpace');
        await app.enter();
        await run(4);
        return headset.layersMade.at(-1).init.depthFormat;
      },
    );
    return result;
  };
  assert.deepEqual([await depthFormat(true), await depthFormat(false)], [0, 0x81a6]);
});

test('eyes that are parallel but for rounding get one pass', async () => {
  const { wrong, ways } = await play(COPY, async ({ app, show, run, headset }) => {
    headset.cant = 5e-5;
    show('worldSpace', 'eyeSpace');
    await app.enter();
    await run(6);
  });
  assert.deepEqual([wrong, ways], [[], '222111']);
});

test('no target is held that is not in use', async () => {
  const countObjects = () => {
    const { prototype } = WebGL2RenderingContext;
    globalThis.alive = new Set();
    for (const kind of ['Texture', 'Renderbuffer']) {
      const { [`create${kind}`]: create, [`delete${kind}`]: remove } = prototype;
      prototype[`create${kind}`] = function () {
        const object = create.call(this);
        return (this === globalThis.stage?.app.gl && globalThis.alive.add(object), object);
      };
      prototype[`delete${kind}`] = function (object) {
        globalThis.alive.delete(object);
        remove.call(this, object);
      };
    }
  };
  const { page } = await open({ ...quest(), prepare: (it) => it.addInitScript(countObjects) });
  const counts = await page.evaluate(async () => {
    const { app, show, run, headset } = globalThis.stage;
    const found = [];
    const note = () => found.push(globalThis.alive.size);
    show('worldSpace');
    await app.enter();
    await run(5).then(note);
    app.gl.createBuffer();
    await run(4).then(note);
    for (let i = 0; i < 150; i++) headset.stepQuickly();
    note();
    globalThis.glslMultiview.force = 'two-pass';
    await run(2).then(note);
    return found;
  });
  await page.close();
  // The depth array, then a probe's colour and depth too.
  assert.deepEqual(counts, [1, 3, 1, 0]);
});

for (const [headset, reason] of [
  [{ webxr: false }, 'the browser has no WebXR'],
  [{ multiview: [] }, 'the browser has no multiview'],
]) {
  test(`when ${reason}, the context is plain and no wasm is downloaded`, async () => {
    const requests = [];
    const prepare = (page) => page.on('request', (request) => requests.push(request.url()));
    const { page } = await open({ headset, app: { context: 'webgl' }, prepare });
    const found = await page.evaluate(async () => {
      const contexts = [globalThis.stage.app.gl, document.createElement('canvas').getContext('webgl2')];
      await globalThis.settle();
      const isPlain = contexts.map((gl) => gl.drawArrays === gl.constructor.prototype.drawArrays);
      return [isPlain, globalThis.glslMultiview.way, globalThis.glslMultiview.reason];
    });
    await page.close();
    assert.deepEqual(found, [[true, true], 'two-pass', reason]);
    assert.deepEqual(
      requests.filter((url) => url.endsWith('.wasm')),
      [],
    );
  });
}

test('a page that may have no worker converts between its frames', async () => {
  const prepare = (page) => page.addInitScript('Worker = function () { throw new DOMException("refused") }');
  const { wrong, ways } = await play({ ...ARRAY_FOR_PROJECTION, prepare }, async ({ app, show, run }) => {
    show('worldSpace');
    await app.enter();
    await run(6);
  });
  assert.deepEqual([wrong, ways], [[], '222111']);
});

for (const [name, path] of Object.entries(PATHS)) {
  test(`uninstalling in mid-session leaves the browser's own functions and the app's values, through ${name}`, async () => {
    const natives =
      'globalThis.members = () => [XRSession.prototype.requestAnimationFrame, XRWebGLLayer, HTMLCanvasElement.prototype.getContext, WebGLRenderingContext.prototype.clear]; globalThis.before = members(); 0';
    const { wrong, ways, result } = await play(
      { ...path, prepare: (page) => page.addInitScript(natives) },
      async ({ app, show, run }) => {
        const { gl } = app;
        let sent = 0;
        show('worldSpace', 'plain');
        // A value that is set once, while a twin stands in.
        app.parts[1] = ((draw) => (eye) =>
          app.frames < 5 ? draw(eye) : app.flat({ mvp: eye.viewProjection, ...(!sent++ && { tint: [0, 0, 1] }) }))(
          app.parts[1],
        );
        await app.enter();
        await run(6);
        globalThis.glslMultiview?.uninstall();
        await run(5);
        return [Object.keys(gl), globalThis.members().map((it, i) => it === globalThis.before[i])];
      },
    );
    assert.deepEqual([wrong, result], [[], [[], [true, true, true, true]]]);
    assert.match(ways, /^2221+2{5}$/);
  });
}
