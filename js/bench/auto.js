// Times the frame callback of each example of examples/auto/, without auto.js and with it: node bench/auto.js [PAGE...]
//
// The two pages take turns on the emulated headset, so that both meet the same load on the machine.
import { launchBrowser, openPage } from '../test/support/browser.js';
import { installHeadset } from '../test/support/headset.js';
import { serve } from '../test/support/server.js';
/** @import { Page } from 'playwright-core' */

const PAGES = process.argv.length > 2 ? process.argv.slice(2) : ['index', 'aframe', 'babylon', 'playcanvas'];
const BUTTON = '#VRButton, .a-enter-vr-button, .babylonVRicon, button:text("Enter VR")';
const [OBJECTS, WARM_UP, ROUNDS, FRAMES] = [1000, 60, 31, 3];

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** @type {(page: Page, count: number) => Promise<{ milliseconds: number, draws: number }>} The quickest: other work on the machine only adds time. */
const drawFrames = (page, count) =>
  page.evaluate(async (count) => {
    const frames = [];
    while (frames.length < count) {
      const { callbacks, milliseconds, draws } = await Reflect.get(globalThis, 'headset').step(performance.now());
      if (callbacks) frames.push({ milliseconds, draws });
    }
    return frames.sort((a, b) => a.milliseconds - b.milliseconds)[0];
  }, count);

const [browser, server] = await Promise.all([launchBrowser(), serve()]);

/** @type {(name: string, hasScript: boolean) => Promise<Page>} */
async function enter(name, hasScript) {
  const url = `${server.url.replace('127.0.0.1', 'localhost')}/examples/auto/${name}.html?objects=${OBJECTS}`;
  const { page } = await openPage(browser, url, {
    async prepare(page) {
      // Tiny eyes, since the software renderer shares the cores. The headset's clear would wait for it in the callback.
      await installHeadset(page, { manual: true, size: 16, clearOnAccess: false });
      if (!hasScript) await page.route('**/auto.js', (route) => route.fulfill({ body: '' }));
    },
  });
  await page.locator(BUTTON).dispatchEvent('click');
  await page.waitForFunction('headset.session');
  await page.evaluate('void (requestAnimationFrame = () => 0)');
  await drawFrames(page, WARM_UP);
  return page;
}

try {
  console.log(
    '| Example | Draw calls | With auto.js | Callback, ms | With auto.js, as a share |\n|---|--:|--:|--:|--:|',
  );
  for (const name of PAGES) {
    const pages = [await enter(name, false), await enter(name, true)];
    /** @type {{ milliseconds: number, draws: number }[][]} */
    const rounds = [];
    while (rounds.length < ROUNDS)
      rounds.push([await drawFrames(pages[0], FRAMES), await drawFrames(pages[1], FRAMES)]);
    const draws = [0, 1].map((run) => median(rounds.map((round) => round[run].draws)));
    const time = median(rounds.map(([without]) => without.milliseconds));
    const share = median(rounds.map(([without, withScript]) => withScript.milliseconds / without.milliseconds));
    console.log(`| ${name}.html | ${draws.join(' | ')} | ${time.toFixed(1)} | ${Math.round(100 * share)}% |`);
    await Promise.all(pages.map((page) => page.close()));
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
}
