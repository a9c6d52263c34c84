// Engines that are forced to WebGL1 draw the same pixels behind auto.js as without it.
import assert from 'node:assert/strict';
import { after, before, test } from 'node:test';
import { launchBrowser, openPage } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { npmPackage } from '../support/npm-package.js';
import { PACKAGE_ROOT, serve } from '../support/server.js';

const ENGINES = [
  ['three', 'three@0.110.0', 'build/three.min.js'],
  ['babylon', 'babylonjs@4.2.2', 'babylon.js'],
  ['playcanvas', 'playcanvas@1.73.5', 'build/playcanvas.min.js'],
  ['p5', 'p5@1.11.3', 'lib/p5.min.js'],
];
/** A scene with fewer colours has not been drawn. */
const LEAST_COLOURS = 500;

let browser, server;
before(async () => {
  server = await serve({ '/': PACKAGE_ROOT, '/dist/': await builtFiles() });
  browser = await launchBrowser();
});
after(() => Promise.all([browser?.close(), server?.close()]));

async function drawScene(scene, scripts) {
  const { page, problems } = await openPage(browser, `${server.url}/blank.html`);
  for (const script of scripts) await page.addScriptTag(script);
  const run = (url) => import('/test/webgl1/page/scene.js').then(({ runScene }) => runScene(url));
  const { pixels, ...rest } = await page.evaluate(run, `/test/webgl1/scenes/${scene}.js`);
  await page.close();
  return { pixels: new Uint32Array(Uint8Array.from(pixels).buffer), problems, ...rest };
}

for (const [scene, spec, file] of ENGINES) {
  test(spec, { timeout: 600_000 }, async () => {
    const engine = { path: `${npmPackage(spec)}/${file}` };
    const plain = await drawScene(scene, [engine]);
    const ours = await drawScene(scene, [{ url: '/dist/auto.js' }, engine]);
    assert.ok(new Set(plain.pixels).size >= LEAST_COLOURS);
    assert.deepEqual([plain.versions, [...new Set(ours.versions)]], [[], [300]], 'the programs linked on WebGL2');
    assert.deepEqual([ours.error, ours.problems], [plain.error, plain.problems]);
    assert.equal(ours.pixels.filter((pixel, index) => pixel !== plain.pixels[index]).length, 0, 'pixels that differ');
  });
}
