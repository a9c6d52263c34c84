// The page of `glsl-multiview preview`, in a real browser. tests/browser/ covers `verify` and the server.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, before, test } from 'node:test';
import { launchBrowser, openPage } from './support/browser.js';
import { installHeadset } from './support/headset.js';

const VERTEX = `attribute vec4 position;
uniform mat4 projectionMat, modelViewMat;
void main() { gl_Position = projectionMat * modelViewMat * position; }`;
const paint = (rgb) => `void main() { gl_FragColor = vec4(${rgb}, 1); }`;
const [RED, GREEN, BLUE] = [0, 1, 2];
const HOSTILE = 'z<img src=x onerror="window.hacked=1">';

let browser;
before(async () => (browser = await launchBrowser()));
after(() => browser.close());

/** Starts `preview` on a red and a green pair and whatever else `files` holds, and opens its page. */
async function preview(t, { files = {}, flags = [], prepare, using = browser } = {}) {
  assert.ok(process.env.GLSL_MULTIVIEW_BINARY, 'set GLSL_MULTIVIEW_BINARY');
  const folder = mkdtempSync(join(tmpdir(), 'viewer-'));
  function write(name, text) {
    writeFileSync(join(folder, '.draft'), text);
    renameSync(join(folder, '.draft'), join(folder, name));
  }
  const all = { 'a.vert': VERTEX, 'a.frag': paint('1, 0, 0'), 'b.vert': VERTEX, 'b.frag': paint('0, 1, 0'), ...files };
  for (const [name, text] of Object.entries(all)) write(name, text);

  const args = ['preview', folder, '--port', '0', ...flags];
  const server = spawn(process.env.GLSL_MULTIVIEW_BINARY, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  t.after(() => (server.kill(), rmSync(folder, { recursive: true })));
  let terminal = '';
  server.stdout.on('data', (data) => (terminal += data));
  async function printed(pattern) {
    while (!pattern.test(terminal)) {
      await once(server.stdout, 'data', { signal: AbortSignal.timeout(120_000) }).catch(() => {
        assert.fail(`${pattern} is not in:\n${terminal}`);
      });
    }
    return pattern.exec(terminal)[0];
  }

  const url = await printed(/https?:\/\/\S+:\d+\//);
  const options = { viewport: { width: 900, height: 700 }, ignoreHTTPSErrors: true, prepare };
  const { page, problems } = await openPage(using, url, options);
  t.after(() => page.close());
  const says = (id, pattern) => page.locator(id).filter({ hasText: pattern }).waitFor();
  return { page, problems, write, printed, says };
}

/**
 * Waits for a frame that shows a pure colour, and gives where it is in each half of the canvas, or in each eye: the
 * number of pixels, and their mean x from 0 to 1. `sign` counts the white pixels of text.
 */
function findColor(page, channel) {
  return page.evaluate(async (channel) => {
    const source = document.getElementById('canvas');
    const [width, height] = [512, 200];
    const context = new OffscreenCanvas(width, height).getContext('2d', { willReadFrequently: true });
    for (const deadline = Date.now() + 120_000; Date.now() < deadline;) {
      // Asked for between frames, this callback runs after the page's own, while the canvas holds its picture.
      await new Promise((resolve) => setTimeout(() => requestAnimationFrame(resolve)));
      if (!globalThis.headset?.eyes) context.drawImage(source, 0, 0, width, height);
      for (const [i, eye] of globalThis.headset?.eyes?.entries() ?? []) {
        const image = await createImageBitmap(new ImageData(new Uint8ClampedArray(eye.pixels), eye.width));
        context.drawImage(image, (i * width) / 2, 0, width / 2, height);
      }
      const { data } = context.getImageData(0, 0, width, height);
      const halves = [0, 1].map(() => ({ pixels: 0, x: 0, sign: 0 }));
      for (let at = 0; at < width * height; at++) {
        const [rgb, x] = [data.subarray(4 * at, 4 * at + 3), (2 * (at % width)) / width];
        const half = halves[Math.floor(x)];
        if (rgb.every((value) => value > 60)) half.sign++;
        if (!rgb.every((value, index) => value === (index === channel ? 255 : 0))) continue;
        half.x += ((x % 1) - half.x) / ++half.pixels;
      }
      if (halves.every(({ pixels }) => pixels > 200)) return halves;
    }
    throw new Error(`channel ${channel} never showed`);
  }, channel);
}

test('lists and compares the shaders, tells the terminal, and keeps names and logs as text', async (t) => {
  const files = { [`${HOSTILE}.vert`]: VERTEX, [`${HOSTILE}.frag`]: '#include "<b>bold</b>"\nvoid main() {}' };
  const { page, problems, printed, says } = await preview(t, { files });
  await printed(/self-test on .*SwiftShader.*\n.*\nOVR_multiview2\nno MSAA, depth: the pass survives every interruption/);
  await printed(/Opened on .*SwiftShader.*OVR_multiview2\npassed +a\npassed +b\nrefused +z<img.*\n3 pairs: 2 passed/);
  await says('#counts', /2 passed\s*1 refused/);
  await page.locator('#result img').nth(5).waitFor();

  await page.getByRole('button', { name: HOSTILE }).click();
  await says('#result h2', HOSTILE);
  await says('#result p', '<b>bold</b>');
  assert.equal(await page.locator('img, b').count(), 0);
  assert.equal(await page.evaluate(() => window.hacked), undefined);
  assert.ok(await page.getByRole('button', { name: 'Enter VR' }).isDisabled());
  assert.deepEqual(problems, []);
});

test('draws side by side or flat, times both ways, and follows edits', async (t) => {
  const { page, problems, write, printed, says } = await preview(t);
  const [left, right] = await findColor(page, RED);
  assert.ok(left.x > 0.505 && right.x < 0.495, `the eyes see it at ${left.x} and ${right.x}`);
  await says('#path', 'OVR_multiview2');
  for (const id of ['#multiview-time', '#two-pass-time']) await says(id, /\d ms/);

  await page.getByRole('button', { name: 'Two passes' }).click();
  await says('#path', 'two passes');
  const twoPass = await findColor(page, RED);
  assert.ok(Math.abs(twoPass[0].x - left.x) < 0.003 && Math.abs(twoPass[1].x - right.x) < 0.003);

  await page.getByRole('button', { name: 'Flat' }).click();
  const flat = await findColor(page, RED);
  assert.ok(flat[0].x > 0.8 && flat[1].x < 0.2, 'one ball in the middle');

  await page.getByRole('button', { name: /^b/ }).click();
  await findColor(page, GREEN);
  write('b.frag', paint('0, 0, 1'));
  await findColor(page, BLUE);
  await printed(/2 pairs: 2 passed\npassed +b\n2 pairs: 2 passed\n/);
  assert.deepEqual(problems, []);
});

test('follows edits of a prelude that lies outside the folder', async (t) => {
  const elsewhere = mkdtempSync(join(tmpdir(), 'viewer-'));
  t.after(() => rmSync(elsewhere, { recursive: true }));
  const prelude = join(elsewhere, 'engine.glsl');
  writeFileSync(prelude, 'const mediump vec3 tint = vec3(1, 0, 0);\n');
  const files = { 'a.frag': paint('tint') };
  const { page, printed } = await preview(t, { files, flags: ['--fragment-prelude', prelude] });
  await printed(/2 pairs: 2 passed/);
  await findColor(page, RED);
  writeFileSync(prelude, 'const mediump vec3 tint = vec3(0, 0, 1);\n');
  await findColor(page, BLUE);
});

for (const layers of [true, false]) {
  test(`in VR ${layers ? 'with' : 'without'} layers, the trigger moves on and the grip switches`, async (t) => {
    const prepare = (page) => installHeadset(page, { layers, size: 256 });
    const { page, problems, write, printed, says } = await preview(t, { prepare });
    async function press(button, condition) {
      const set = (value) => page.evaluate(([id, to]) => (headset.controllers.right[id] = to), [button, value]);
      const frames = () =>
        page.evaluate(async () => {
          for (let frame = 0; frame < 3; frame++) await new Promise((resolve) => requestAnimationFrame(resolve));
        });
      for (const value of [1, 0]) await set(value).then(frames);
      await condition();
    }

    await printed(/2 passed/);
    await page.evaluate(() => Object.assign(headset, { position: [0, 1.6, 0], yaw: 0, sway: 0 }));
    await page.getByRole('button', { name: 'Enter VR' }).click();
    await says('#enter-vr', 'Leave VR');
    await says('#multiview-time', /\d ms/);
    const [left, right] = await findColor(page, RED);
    assert.ok(left.x - right.x > 0.15, `each eye has its own projection: ${left.x}, ${right.x}`);
    assert.ok(left.sign > 20 && right.sign > 20, 'both eyes see the sign');

    await press('squeeze', () => says('#path', 'two passes'));
    await says('#two-pass-time', /\d ms/);
    const twoPass = await findColor(page, RED);
    assert.ok(Math.abs(twoPass[0].x - left.x) < 0.01 && Math.abs(twoPass[1].x - right.x) < 0.01);

    await press('trigger', () => findColor(page, GREEN));
    await printed(/CPU per frame for 100 draws of a: multiview [\d.]+ ms, two passes [\d.]+ ms/);
    await press('squeeze', () => says('#path', 'OCULUS_multiview'));
    write('b.frag', paint('0, 0, 1'));
    await findColor(page, BLUE);
    await says('#enter-vr', 'Leave VR');

    await page.evaluate(() => document.getElementById('enter-vr').click());
    await says('#enter-vr', 'Enter VR');
    await findColor(page, BLUE);
    assert.deepEqual(problems, []);
  });
}

test('--host serves the page over HTTPS, here with four views and a single-view pair', async (t) => {
  const flags = ['--host', '127.0.0.1', '--views', '4', '--single-view', 'b.*'];
  const { page, problems, printed, says } = await preview(t, { flags });
  await printed(/2 pairs: 2 passed/);
  assert.match(page.url(), /^https:/);
  await findColor(page, RED);
  await page.getByRole('button', { name: /^b/ }).click();
  await findColor(page, GREEN);
  await says('#path', 'two passes');
  assert.deepEqual(problems, []);
});

test('without multiview it draws in two passes and passes nothing', async (t) => {
  const mesa = await launchBrowser({ backEnd: 'mesa' });
  t.after(() => mesa.close());
  const { page, printed, says } = await preview(t, { using: mesa });
  await printed(/inconclusive a: this browser has no OVR_multiview2[^]*nothing was verified/);
  await says('#path', 'two passes');
  await findColor(page, RED);
});

test('on a Quest it compares through OCULUS_multiview, and explains what the device lacks', async (t) => {
  const lod = (behaviour, body) => `#extension GL_EXT_shader_texture_lod : ${behaviour}
    uniform sampler2D map;
    void main() {
      mediump vec2 uv = gl_FragCoord.xy / 128.0;
      ${body}
    }`;
  const explicit = 'gl_FragColor = texture2DLodEXT(map, uv, 3.0);';
  const plain = 'gl_FragColor = texture2D(map, uv);';
  const fragments = {
    'lod-guarded': lod('enable', `#ifdef GL_EXT_shader_texture_lod\n${explicit}\n#else\n${plain}\n#endif`),
    'lod-required': lod('require', explicit),
    'lod-unused': lod('enable', plain),
    skinned: paint('1, 1, 0'),
  };
  const files = {};
  for (const [name, text] of Object.entries(fragments)) {
    Object.assign(files, { [`${name}.vert`]: VERTEX, [`${name}.frag`]: text });
  }
  files['skinned.vert'] = `attribute vec4 position, joint;
    uniform mat4 projectionMat, modelViewMat, bones[62];
    void main() { gl_Position = projectionMat * modelViewMat * bones[int(joint.x)] * position; }`;

  const { page, problems, printed, says } = await preview(t, { files, prepare: (page) => installHeadset(page) });
  const terminal = await printed(/Opened on[^]*6 pairs:.*/);
  assert.match(terminal, /with OCULUS_multiview\npassed +a\npassed +b\n/);
  assert.match(terminal, /inconclusive lod-guarded: the original uses EXT_shader_texture_lod, which .* WebGL1 lacks/);
  assert.match(terminal, /inconclusive lod-required: the original uses EXT_shader_texture_lod/);
  assert.match(terminal, /passed +lod-unused/);
  assert.match(terminal, /failed +skinned: .*skinned.vert from 256 to 264 uniform vectors, and this device has 256/);
  await says('#path', 'OCULUS_multiview');
  await findColor(page, RED);
  assert.deepEqual(problems, []);
});

test('no WebGL1 shader extension that the browser lacks makes a right conversion differ', async (t) => {
  const uses = {
    OES_standard_derivatives: ['GL_OES_standard_derivatives', 'gl_FragColor.g = dFdx(gl_FragCoord.x);'],
    EXT_frag_depth: ['GL_EXT_frag_depth', 'gl_FragDepthEXT = 0.25;'],
    WEBGL_draw_buffers: ['GL_EXT_draw_buffers', 'gl_FragData[1] = vec4(1);'],
  };
  const files = {};
  for (const [name, [macro, use]] of Object.entries(uses)) {
    const output = name === 'WEBGL_draw_buffers' ? 'gl_FragData[0]' : 'gl_FragColor';
    files[`${name}.vert`] = VERTEX;
    files[`${name}.frag`] = `#extension ${macro} : enable
      void main() { ${output} = vec4(1, 0, 0, 1);\n#ifdef ${macro}\n${use}\n#endif\n}`;
  }
  function hide(names) {
    const { getExtension } = WebGLRenderingContext.prototype;
    WebGLRenderingContext.prototype.getExtension = function (name) {
      return names.includes(name) ? null : getExtension.call(this, name);
    };
  }
  const { printed } = await preview(t, { files, prepare: (page) => page.addInitScript(hide, Object.keys(uses)) });
  const terminal = await printed(/[^]*5 pairs:.*/);
  for (const name of Object.keys(uses)) {
    assert.match(terminal, new RegExp(`inconclusive ${name}: the original uses ${name}`));
  }
});

for (const flag of ['--per-view', '--layered']) {
  test(`with ${flag}, each eye is shown its own texture in one pass and in two`, async (t) => {
    const files = {
      'a.frag': `uniform sampler2D photo;
        void main() { gl_FragColor = vec4(texture2D(photo, vec2(0.3, 0.6)).rgb, 1); }`,
    };
    const options = { files, flags: [flag, 'photo'], prepare: (page) => installHeadset(page) };
    const { page, problems, printed, says } = await preview(t, options);
    await printed(/2 pairs: 2 passed/);
    const expected = await colorsOfOriginal(page);
    assert.notDeepEqual(expected[0], expected[1]);
    await page.waitForFunction(eyesShow, expected);
    await page.getByRole('button', { name: 'Two passes' }).click();
    await says('#path', 'two passes');
    await page.waitForFunction(eyesShow, expected);
    assert.deepEqual(problems, []);
  });
}

/** The middle pixel of each eye's picture of the original. */
async function colorsOfOriginal(page) {
  await page.locator('#result img').nth(5).waitFor();
  return page.evaluate(async () => {
    const [left, , , right] = document.querySelectorAll('#result img');
    await Promise.all([left.decode(), right.decode()]);
    const context = new OffscreenCanvas(1, 1).getContext('2d');
    return [left, right].map((image) => {
      context.drawImage(image, image.naturalWidth / 2, image.naturalHeight / 2, 1, 1, 0, 0, 1, 1);
      return [...context.getImageData(0, 0, 1, 1).data];
    });
  });
}

/** Runs in the page, after its own frame callback: whether the middle of each half of the canvas has its colour. */
function eyesShow(colors) {
  const canvas = document.getElementById('canvas');
  const context = new OffscreenCanvas(1, 1).getContext('2d');
  return colors.every((color, eye) => {
    context.drawImage(canvas, Math.round((canvas.width * (1 + 2 * eye)) / 4), canvas.height >> 1, 1, 1, 0, 0, 1, 1);
    return context.getImageData(0, 0, 1, 1).data.every((byte, at) => Math.abs(byte - color[at]) <= 2);
  });
}

test('a GPU that reads back zeros is not taken for a pass, and the next pair gets new contexts', async (t) => {
  // As after a crash: from the first pair on, the contexts that exist draw and read nothing.
  const prepare = (page) =>
    page.addInitScript(() => {
      const dead = new Set();
      for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext]) {
        const { readPixels, shaderSource } = prototype;
        prototype.shaderSource = function (shader, text) {
          if (text.includes('crash')) dead.add(this);
          shaderSource.call(this, shader, text);
        };
        prototype.readPixels = function (...args) {
          if (!dead.has(this)) readPixels.apply(this, args);
        };
      }
    });
  const { printed } = await preview(t, { prepare, files: { 'a.frag': `// crash\n${paint('1, 0, 0')}` } });
  await printed(/inconclusive a: the browser's GPU process died on this pair\npassed +b/);
});
