// Each of the emulated headset's rules holds by default, and gives way to its option.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';

import { launchBrowser, openPage } from './support/browser.js';
import { installHeadset } from './support/headset.js';
import { serve } from './support/server.js';

const [INVALID_OPERATION, INVALID_FRAMEBUFFER_OPERATION] = [0x502, 0x506];
const [RED, NOTHING] = ['255,0,0,255', '0,0,0,0'];

let browser, server;
before(async () => ([browser, server] = await Promise.all([launchBrowser(), serve()])));
after(() => Promise.all([browser?.close(), server?.close()]));

/** Runs in the page. `frame(work)` gives what `work(views)` returned in a frame, and the left eye's first pixel. */
async function enter() {
  const gl = document.createElement('canvas').getContext('webgl2', { xrCompatible: true });
  const session = await navigator.xr.requestSession('immersive-vr');
  const space = await session.requestReferenceSpace('local');
  const binding = new XRWebGLBinding(session, gl);
  const base = new globalThis.XRWebGLLayer(session, gl);
  const array = binding.createProjectionLayer({ textureType: 'texture-array' });
  async function frame(work) {
    let result;
    session.requestAnimationFrame((_, it) => (result = work(it.getViewerPose(space).views, it)));
    const { eyes } = await headset.step();
    return [result ?? null, eyes?.[0].pixels.slice(0, 4).join()];
  }
  function clearRed(framebuffer) {
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    gl.clearColor(1, 0, 0, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
  }
  /** Starts a multisampled multiview pass. */
  function beginPass(view) {
    const framebuffer = gl.createFramebuffer();
    const { colorTexture } = binding.getViewSubImage(array, view);
    const extension = gl.getExtension('OCULUS_multiview');
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    extension.framebufferTextureMultisampleMultiviewOVR(
      gl.DRAW_FRAMEBUFFER,
      gl.COLOR_ATTACHMENT0,
      colorTexture,
      0,
      4,
      0,
      2,
    );
    const error = gl.getError();
    clearRed(framebuffer);
    gl.drawArrays(gl.POINTS, 0, 0);
    return { framebuffer, error };
  }
  return { gl, session, space, binding, base, array, frame, clearRed, beginPass };
}

async function inSession(body) {
  const prepare = (page) => installHeadset(page, { size: 8, manual: true });
  const { page } = await openPage(browser, `${server.url}/blank.html`, { prepare });
  return page.evaluate(`(${enter})().then(${body})`).finally(() => page.close());
}

test('an interrupted pass is lost, by the causes that are switched on', async () => {
  const result = await inSession(async ({ gl, session, array, frame, clearRed, beginPass }) => {
    const upload = (...source) =>
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, ...source);
    const causes = [() => {}, () => upload(new OffscreenCanvas(1, 1).getContext('2d').canvas), () => upload(new Uint8Array(4)), () => clearRed(null)];
    const rows = [];
    session.updateRenderState({ layers: [array] });
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    for (const options of [{}, { passEndsOn: ['array'] }, { passLoses: 'depth' }]) {
      Object.assign(headset.options, options);
      for (const interrupt of causes) {
        const [, pixel] = await frame(([view]) => {
          const { framebuffer } = beginPass(view);
          interrupt();
          gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
          gl.drawArrays(gl.POINTS, 0, 0);
        });
        rows.push(pixel);
      }
    }
    return rows;
  });
  assert.deepEqual(result, [RED, NOTHING, RED, NOTHING, ...[RED, RED, NOTHING, RED], ...Array(4).fill(RED)]);
});

test('a projection layer keeps its picture until it is asked for, and may refuse the attachment', async () => {
  const result = await inSession(async ({ session, binding, array, frame, beginPass }) => {
    const [draw, touch] = [([view]) => beginPass(view).error, ([view]) => void binding.getViewSubImage(array, view)];
    session.updateRenderState({ layers: [array] });
    const frames = [await frame(draw), await frame(() => {}), await frame(touch), await frame(draw)];
    Object.assign(headset.options, { clearOnAccess: false, refusesAttachment: true });
    return [...frames, await frame(touch), (await frame(draw))[0]];
  });
  assert.deepEqual(result, [[0, RED], [null, RED], [null, NOTHING], [0, RED], [null, RED], INVALID_OPERATION]);
});

test("an XRWebGLLayer's framebuffer is multisampled, and complete only in a frame that shows it", async () => {
  const result = await inSession(async ({ gl, session, base, array, frame, clearRed }) => {
    const draw = () => (clearRed(base.framebuffer), gl.getError());
    const blit = (from, to, shift) => () => {
      gl.bindFramebuffer(gl.READ_FRAMEBUFFER, from);
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, to);
      gl.blitFramebuffer(0, 0, 1, 1, shift, 0, 1 + shift, 1, gl.COLOR_BUFFER_BIT, gl.NEAREST);
      return gl.getError();
    };
    const [plain, storage] = [gl.createFramebuffer(), gl.createRenderbuffer()];
    gl.bindRenderbuffer(gl.RENDERBUFFER, storage);
    gl.renderbufferStorage(gl.RENDERBUFFER, gl.RGBA8, 2, 2);
    gl.bindFramebuffer(gl.FRAMEBUFFER, plain);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.RENDERBUFFER, storage);

    session.updateRenderState({ baseLayer: base });
    const found = { early: session.renderState.baseLayer, outside: draw(), inside: await frame(draw), blits: [] };
    found.idle = await frame(() => {});
    for (const blitRules of [true, false]) {
      headset.options.blitRules = blitRules;
      for (const work of [
        blit(base.framebuffer, plain, 0),
        blit(base.framebuffer, plain, 1),
        blit(plain, base.framebuffer, 0),
      ])
        found.blits.push((await frame(work))[0]);
    }
    session.updateRenderState({ layers: [array] });
    found.hidden = (await frame(draw))[0];
    headset.options.opaque = false;
    return { ...found, lenient: draw() };
  });
  assert.deepEqual(result, {
    early: null,
    outside: INVALID_FRAMEBUFFER_OPERATION,
    inside: [0, RED],
    idle: [null, RED],
    blits: [0, INVALID_OPERATION, INVALID_OPERATION, 0, 0, 0],
    hidden: INVALID_FRAMEBUFFER_OPERATION,
    lenient: 0,
  });
});

test('only the first layer hears of a scale, look-alikes are refused, and a link that blocks is counted', async () => {
  const result = await inSession(async ({ gl, session, base, frame }) => {
    const other = new globalThis.XRWebGLLayer(session, gl);
    const programs = [gl.createProgram(), gl.createProgram()];
    session.updateRenderState({ baseLayer: base });
    const [widths] = await frame(([view]) => {
      view.requestViewportScale(0.5);
      programs.forEach((program) => gl.linkProgram(program));
      gl.getProgramParameter(programs[0], gl.LINK_STATUS);
      return [other.getViewport(view).width, base.getViewport(view).width];
    });
    const [refusal] = await frame(([view]) => {
      gl.getProgramParameter(programs[1], gl.LINK_STATUS);
      try {
        return base.getViewport(Object.create(view));
      } catch (error) {
        return error.name;
      }
    });
    return [widths, refusal, headset.blockingLinks];
  });
  assert.deepEqual(result, [[4, 8], 'TypeError', 1]);
});

test('poses follow the head and an offset space, as matrices multiply', async () => {
  const { largest, moved } = await inSession(async ({ session, space, base, frame }) => {
    const offset = new XRRigidTransform({ x: 1, y: 2, z: 3 }, { x: 0.1, y: 0.5, z: -0.3, w: 0.8 });
    const twice = space.getOffsetReferenceSpace(offset).getOffsetReferenceSpace(offset);
    const matrix = (transform) => DOMMatrix.fromFloat32Array(transform.matrix);
    const measure = ([view], it) => {
      const expected = matrix(offset).multiply(matrix(offset)).inverse().multiply(matrix(view.transform));
      const found = matrix(it.getViewerPose(twice).views[0].transform.inverse).inverse().toFloat32Array();
      return [
        Math.max(...expected.toFloat32Array().map((value, i) => Math.abs(value - found[i]))),
        view.transform.position.x,
      ];
    };
    session.updateRenderState({ baseLayer: base });
    const [[[largest, x]], [[, nextX]]] = [await frame(measure), await frame(measure)];
    return { largest, moved: x !== nextX };
  });
  assert.ok(largest < 1e-5 && moved, `${largest}`);
});
