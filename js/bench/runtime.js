// GL calls and CPU time per frame for 1,000 objects, multiview against two passes: npm run bench:runtime
import { cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';

/** @import { Browser, JSHandle, Page } from 'playwright-core' */
/** @import { BenchShader, ShaderPair, Way, createRunner } from './runtime/page.js' */

/**
 * Imports by a computed path, which tsc does not follow: test code has no types.
 * @param {string} name
 */
const importSupport = (name) => import(`../test/support/${name}`);
/**
 * @type {{
 *   launchBrowser: () => Promise<Browser>,
 *   openPage: (browser: Browser, url: string) => Promise<{ page: Page, problems: string[] }>,
 * }}
 */
const { launchBrowser, openPage } = await importSupport('browser.js');
/** @type {{ convertFolder: (folder: string) => Promise<Record<string, BenchShader>> }} */
const { convertFolder } = await importSupport('convert.js');
/** @type {{ serve: () => Promise<{ url: string, close: () => Promise<void> }> }} */
const { serve } = await importSupport('server.js');

const OBJECTS = 1000;
const WARM_UP_FRAMES = 30;
const FRAMES = 60;
const SCENES = { 'model matrix per object': 'model.vert', 'model-view matrix per object and eye': 'model-view.vert' };
const WAYS = {
  plain: 'two passes, WebGL1, no runtime',
  twoPass: 'two passes, runtime',
  multiview: 'multiview, runtime',
};

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/**
 * Times a frame by the CPU time of the page's thread, which does not run on while other processes do.
 * @param {Page} page
 * @param {JSHandle<ReturnType<typeof createRunner>>} runner
 */
async function frameTimer(page, runner) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send('Performance.enable', { timeDomain: 'threadTicks' });
  async function scriptTime() {
    const { metrics } = await cdp.send('Performance.getMetrics');
    return 1000 * /** @type {{ value: number }} */ (metrics.find(({ name }) => name === 'ScriptDuration')).value;
  }
  return async () => {
    const start = await scriptTime();
    await runner.evaluate(({ draw }) => draw());
    const elapsed = (await scriptTime()) - start;
    await runner.evaluate(({ finish }) => finish());
    return elapsed;
  };
}

/**
 * @param {Browser} browser
 * @param {string} url
 * @param {ShaderPair} shaders
 */
async function measure(browser, url, shaders) {
  const ways = [];
  // A page for each way, so that each has JIT feedback of its own, as an app would.
  for (const way of /** @type {Way[]} */ (Object.keys(WAYS))) {
    const { page, problems } = await openPage(browser, url);
    /** @type {[Way, ShaderPair, number]} */
    const args = [way, shaders, OBJECTS];
    const calls = await page.evaluate(
      async (args) => (await import('/bench/runtime/page.js')).countCalls(...args),
      args,
    );
    await page.reload();
    const runner = await page.evaluateHandle(
      async (args) => (await import('/bench/runtime/page.js')).createRunner(...args),
      args,
    );
    /** @type {number[]} */
    const times = [];
    ways.push({ way, page, problems, calls, timeFrame: await frameTimer(page, runner), times });
  }
  // The ways take turns frame by frame, so that other load on the machine falls on all alike.
  for (let frame = -WARM_UP_FRAMES; frame < FRAMES; frame++) {
    for (const { timeFrame, times } of ways) {
      const time = await timeFrame();
      if (frame >= 0) times.push(time);
    }
  }
  for (const { way, page, problems, calls } of ways) {
    const sameCoverage = Math.abs(calls.drawnBytes / ways[0].calls.drawnBytes - 1) < 0.01;
    if (problems.length || !sameCoverage) throw new Error(`"${way}" did not draw the scene. ${problems.join('\n')}`);
    await page.close();
  }
  return ways;
}

/**
 * @param {string} scene
 * @param {Awaited<ReturnType<typeof measure>>} ways
 */
function print(scene, ways) {
  console.log(`\n${scene}\n\n| Way | Draw calls | GL calls | CPU ms, median | Quartiles | Multiview takes |`);
  console.log('|---|--:|--:|--:|--:|--:|');
  const multiviewMedian = quantile(ways[ways.length - 1].times, 0.5);
  for (const { way, calls, times } of ways) {
    const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(times, share).toFixed(2));
    const share = way === 'multiview' ? '' : `${Math.round((100 * multiviewMedian) / Number(median))}%`;
    console.log(`| ${WAYS[way]} | ${calls.draws} | ${calls.all} | ${median} | ${low}-${high} | ${share} |`);
  }
}

const shaders = await convertFolder(fileURLToPath(new URL('runtime/shaders', import.meta.url)));
const server = await serve();
const browser = await launchBrowser();
try {
  console.log(
    `Chromium ${browser.version()}, SwiftShader, ${cpus().length} x ${cpus()[0].model}, load ${loadavg()[0]}`,
  );
  for (const [scene, vertex] of Object.entries(SCENES)) {
    print(scene, await measure(browser, `${server.url}/blank.html`, [shaders[vertex], shaders['surface.frag']]));
  }
} finally {
  await browser.close();
  await server.close();
}
