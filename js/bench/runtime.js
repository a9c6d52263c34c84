// GL calls and CPU time per frame for 1,000 objects, multiview against two passes: npm run bench:runtime
import { cpus, loadavg } from 'node:os';
import { fileURLToPath } from 'node:url';
import { launchBrowser, openPage } from '../test/support/browser.js';
import { convertFolder } from '../test/support/convert.js';
import { serve } from '../test/support/server.js';

const OBJECTS = 1000;
const WARM_UP_FRAMES = 30;
const FRAMES = 60;
const SCENES = { 'model matrix per object': 'model.vert', 'model-view matrix per object and eye': 'model-view.vert' };
const WAYS = {
  plain: 'two passes, WebGL1, no runtime',
  twoPass: 'two passes, runtime',
  multiview: 'multiview, runtime',
};

const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** Times a frame by the CPU time of the page's thread, which does not run on while other processes do. */
async function frameTimer(page, runner) {
  const cdp = await page.context().newCDPSession(page);
  await cdp.send('Performance.enable', { timeDomain: 'threadTicks' });
  async function scriptTime() {
    const { metrics } = await cdp.send('Performance.getMetrics');
    return 1000 * metrics.find(({ name }) => name === 'ScriptDuration').value;
  }
  return async () => {
    const start = await scriptTime();
    await runner.evaluate(({ draw }) => draw());
    const elapsed = (await scriptTime()) - start;
    await runner.evaluate(({ finish }) => finish());
    return elapsed;
  };
}

async function measure(browser, url, shaders) {
  const ways = [];
  // A page for each way, so that each has JIT feedback of its own, as an app would.
  for (const way of Object.keys(WAYS)) {
    const { page, problems } = await openPage(browser, url);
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
    ways.push({ way, page, problems, calls, timeFrame: await frameTimer(page, runner), times: [] });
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

function print(scene, ways) {
  console.log(`\n${scene}\n\n| Way | Draw calls | GL calls | CPU ms, median | Quartiles | Multiview takes |`);
  console.log('|---|--:|--:|--:|--:|--:|');
  for (const { way, calls, times } of ways) {
    const [low, median, high] = [0.25, 0.5, 0.75].map((share) => quantile(times, share).toFixed(2));
    const share = way === 'multiview' ? '' : `${Math.round((100 * quantile(ways.at(-1).times, 0.5)) / median)}%`;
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
