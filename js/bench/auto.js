// Times the frame callback of each example of examples/auto/, as it is, with auto.js, and drawing one eye:
// node bench/auto.js [PAGE...]
//
// The pages take turns on the emulated headset, so that all meet the same load on the machine.
import { launchBrowser, openPage } from '../test/support/browser.js';
import { installHeadset } from '../test/support/headset.js';
import { serve } from '../test/support/server.js';
/** @import { Page } from 'playwright-core' */

const PAGES = process.argv.length > 2 ? process.argv.slice(2) : ['index', 'aframe', 'babylon', 'playcanvas'];
const BUTTON = '#VRButton, .a-enter-vr-button, .babylonVRicon, button:text("Enter VR")';
const RUNS = /** @type {const} */ (['plain', 'auto.js', 'one eye']);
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

/** Runs in the page. The left eye alone is the least that one pass could take. */
function showLeftEyeOnly() {
  const { prototype } = Reflect.get(globalThis, 'XRViewerPose');
  const views = Object.getOwnPropertyDescriptor(prototype, 'views')?.get;
  Object.defineProperty(prototype, 'views', {
    get() {
      return views?.call(this).slice(0, 1);
    },
  });
}

/** @type {(name: string, run: (typeof RUNS)[number]) => Promise<Page>} */
async function enter(name, run) {
  const url = `${server.url.replace('127.0.0.1', 'localhost')}/examples/auto/${name}.html?objects=${OBJECTS}`;
  const { page } = await openPage(browser, url, {
    async prepare(page) {
      // Tiny eyes, since the software renderer shares the cores. The headset's clear would wait for it in the callback.
      await installHeadset(page, { manual: true, size: 16, clearOnAccess: false });
      if (run === 'one eye') await page.addInitScript(showLeftEyeOnly);
      if (run !== 'auto.js') await page.route('**/auto.js', (route) => route.fulfill({ body: '' }));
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
    '| Example | Draw calls | With auto.js | Callback, ms | With auto.js | One eye |\n|---|--:|--:|--:|--:|--:|',
  );
  for (const name of PAGES) {
    const pages = [];
    for (const run of RUNS) pages.push(await enter(name, run));
    /** @type {{ milliseconds: number, draws: number }[][]} */
    const rounds = Array.from({ length: ROUNDS }, () => []);
    for (const round of rounds) for (const page of pages) round.push(await drawFrames(page, FRAMES));
    const draws = [0, 1].map((run) => median(rounds.map((round) => round[run].draws)));
    const time = median(rounds.map(([plain]) => plain.milliseconds));
    const shares = [1, 2].map((run) => median(rounds.map((round) => round[run].milliseconds / round[0].milliseconds)));
    const percents = shares.map((share) => `${Math.round(100 * share)}%`);
    console.log(`| ${[`${name}.html`, ...draws, time.toFixed(1), ...percents].join(' | ')} |`);
    await Promise.all(pages.map((page) => page.close()));
  }
} finally {
  await Promise.all([browser.close(), server.close()]);
}
