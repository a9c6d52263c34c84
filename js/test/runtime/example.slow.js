import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { launchBrowser, openPage } from '../support/browser.js';
import { runBinary, withFolder } from '../support/convert.js';
import { PLAIN_GPU, installHeadset } from '../support/headset.js';
import { PACKAGE_ROOT, serve } from '../support/server.js';

const EXAMPLE = join(PACKAGE_ROOT, 'examples/cubes');
const BACK_ENDS = { OCULUS_multiview: 'swiftshader', OVR_multiview2: 'swiftshader', 'two-pass': 'mesa' };

/** Runs in the page. Stops the animation's clock, and lets the canvas be read at any time. */
function holdStill() {
  const { getContext } = HTMLCanvasElement.prototype;
  HTMLCanvasElement.prototype.getContext = function (type, options) {
    const gl = getContext.call(this, type, { ...options, antialias: false, preserveDrawingBuffer: true });
    if (type !== 'webgl2') return gl;
    globalThis.gl = gl;
    return gl;
  };
  const request = requestAnimationFrame;
  globalThis.requestAnimationFrame = (callback) => request(() => callback(0));
  performance.now = () => 0;
}

/** The left and the right half of the canvas, a few frames from now. */
function readEyes(page) {
  return page.evaluate(async () => {
    for (let i = 0; i < 4; i++) await new Promise(requestAnimationFrame);
    const { gl } = globalThis;
    const [width, height] = [gl.drawingBufferWidth / 2, gl.drawingBufferHeight];
    return [0, width].map((x) => {
      const pixels = new Uint8Array(width * height * 4);
      gl.readPixels(x, 0, width, height, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      return [...pixels];
    });
  });
}

async function visit(url, path) {
  const browser = await launchBrowser({ backEnd: BACK_ENDS[path] });
  try {
    const prepare = async (page) => {
      await installHeadset(page, { ...(path !== 'OCULUS_multiview' && PLAIN_GPU), manual: true, size: 200 });
      await page.addInitScript(holdStill);
      page.on('console', (message) => /glsl-multiview:/.test(message.text()) && warnings.push(message.text()));
    };
    const warnings = [];
    const { page, problems } = await openPage(browser, `${url}/`, { prepare, viewport: { width: 400, height: 200 } });
    await page.waitForSelector('#enter:enabled');
    assert.equal(await page.textContent('#status'), path);
    const onPage = await readEyes(page);
    await page.click('#enter');
    const inVr = await page.evaluate(async () => {
      headset.sway = 0;
      while (!(await headset.step(0)).eyes);
      return headset.eyes.map(({ pixels }) => [...pixels]);
    });
    assert.deepEqual([...problems, ...warnings], []);
    return [...onPage, ...inVr];
  } finally {
    await browser.close();
  }
}

/** The share of channels that differ by more than rounding. */
const difference = (a, b) => a.filter((value, i) => Math.abs(value - b[i]) > 8).length / a.length;

test('the example draws the same two eyes on all three paths, on the page and in VR', () =>
  withFolder(async (dist) => {
    await runBinary(['convert', join(EXAMPLE, 'shaders'), '--out', dist, '--strict']);
    await runBinary(['runtime', '--out', join(dist, 'runtime.js')]);
    const server = await serve({ '/': EXAMPLE, '/dist/': dist });
    try {
      const pictures = {};
      for (const path of Object.keys(BACK_ENDS)) pictures[path] = await visit(server.url, path);
      for (const [path, eyes] of Object.entries(pictures)) {
        for (const left of [0, 2])
          assert.ok(difference(eyes[left], eyes[left + 1]) > 0.01, `${path}: the eyes are alike`);
        eyes.forEach((eye, i) =>
          assert.ok(difference(eye, pictures['two-pass'][i]) < 0.005, `${path}: picture ${i} differs`),
        );
      }
    } finally {
      await server.close();
    }
  }));
