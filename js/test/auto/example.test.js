import assert from 'node:assert/strict';
import { test } from 'node:test';

import { launchBrowser, openPage } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { installHeadset } from '../support/headset.js';
import { PACKAGE_ROOT, serve } from '../support/server.js';
import { MOST_PIXELS_OFF, SMALL_HEADSET, installSettle, pixelsOff } from './suite.js';

async function enterAndDraw(browser, url) {
  const { page, problems } = await openPage(browser, url, {
    async prepare(page) {
      await installHeadset(page, { ...SMALL_HEADSET, layers: true });
      await page.addInitScript(installSettle);
      // The flat view would keep the software renderer busy.
      await page.addInitScript('requestAnimationFrame = () => 0');
    },
  });
  const last = await page.evaluate(async () => {
    await document.querySelector('button').onclick();
    await new Promise((done) => setTimeout(done, 100));
    let frame;
    for (let i = 0; i < 8; i++) [frame] = [await globalThis.headset.step(), await globalThis.settle()];
    return { ...frame, eyes: frame.eyes.map(({ pixels }) => pixels.toBase64()), way: globalThis.glslMultiview.way };
  });
  await page.close();
  assert.deepEqual([problems, last.glError], [[], 0]);
  return last;
}

test('the three.js example draws in one pass what it draws in two', async (t) => {
  const server = await serve({ '/': PACKAGE_ROOT, '/dist/': await builtFiles() });
  const browser = await launchBrowser();
  t.after(() => Promise.all([browser.close(), server.close()]));
  const two = await enterAndDraw(browser, `${server.url}/examples/auto/?multiview=two-pass`);
  const one = await enterAndDraw(browser, `${server.url}/examples/auto/`);
  assert.deepEqual([two.way, one.way, one.isArray], ['two-pass', 'one-pass', true]);
  // The scene stands all round the viewer, so the widened view takes in a fifth more of it.
  assert.ok(one.draws < 0.62 * two.draws, `${one.draws} draws against ${two.draws}`);
  assert.ok(pixelsOff(...two.eyes) > 20, 'the eyes must differ, or the comparison shows nothing');
  for (const eye of [0, 1]) assert.ok(pixelsOff(one.eyes[eye], two.eyes[eye]) <= MOST_PIXELS_OFF);
});
