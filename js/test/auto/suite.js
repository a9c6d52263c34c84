// Plays a scenario in a page with auto.js and in one without, and compares them frame by frame.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';

import { launchBrowser, openPage } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { PLAIN_GPU, installHeadset } from '../support/headset.js';
import { PACKAGE_ROOT, serve } from '../support/server.js';

/** How the app's eyes reach the display: the headset's options, then the app's. `isQuest` adds a Quest's WebGL. */
export const PATHS = {
  'a copy to an XRWebGLLayer': { app: {} },
  'an array layer in place of an XRWebGLLayer': { headset: { layers: true }, app: {}, isQuest: true },
  'an array layer in place of a projection layer': {
    headset: { layers: true },
    app: { layer: 'projection' },
    isQuest: true,
  },
};

const GL = 'WebGL2RenderingContext.prototype';

export const SMALL_HEADSET = { size: 48, manual: true, layers: false, antialias: false };

/** Of an eye's 2,304 pixels: rounding may move an edge across one or two. */
export const MOST_PIXELS_OFF = 2;

export function pixelsOff(a, b) {
  const [these, those] = [a, b].map((text) => Buffer.from(text, 'base64'));
  let count = 0;
  for (let i = 0; i < these.length; i += 4) count += [0, 1, 2].some((c) => Math.abs(these[i + c] - those[i + c]) > 6);
  return these.length === those.length ? count : Infinity;
}

/** Runs in the page. `settle()` waits for what auto.js does between frames, so that a scenario takes the same frames each time. */
export function installSettle() {
  let pending = 0;
  const { setTimeout: later, fetch: download } = globalThis;
  globalThis.setTimeout = (work, delay) => (delay ? later(work, delay) : (pending++, later(() => (pending--, work()))));
  globalThis.fetch = async (...args) => {
    pending++;
    try {
      const response = await download(...args);
      const bytes = await response.arrayBuffer();
      return { ok: response.ok, status: response.status, arrayBuffer: async () => bytes };
    } finally {
      pending--;
    }
  };
  globalThis.Worker = class extends Worker {
    #asked = 0;
    postMessage(message) {
      if (!this.#asked++) {
        this.addEventListener('message', () => pending--);
        this.addEventListener('error', () => pending--);
      }
      pending++;
      super.postMessage(message);
    }
  };
  globalThis.settle = async () => {
    while (pending) await new Promise((done) => later(done));
  };
}

export function autoSuite(launchOptions) {
  let browser, server;
  before(async () => {
    server = await serve({ '/': PACKAGE_ROOT, '/dist/': await builtFiles() });
    browser = await launchBrowser(launchOptions);
  });
  after(() => Promise.all([browser?.close(), server?.close()]));

  /**
   * Opens the page, in which `app` is the app, `show(...names)` adds parts to it and `run(count)` records frames.
   * `isBare` takes the headset's rules off WebGL.
   */
  async function open({
    query = '',
    headset = {},
    app = {},
    isQuest = false,
    isPlain = false,
    isBare = false,
    prepare,
  }) {
    const lines = [];
    const opened = await openPage(browser, `${server.url}/blank.html?${query}`, {
      async prepare(page) {
        page.on('console', (message) => message.text().startsWith('glsl-multiview') && lines.push(message.text()));
        if (isBare) await page.addInitScript(`globalThis.natives = Object.getOwnPropertyDescriptors(${GL})`);
        await installHeadset(page, { ...SMALL_HEADSET, ...(!isQuest && PLAIN_GPU), ...headset });
        if (isBare)
          await page.addInitScript(`delete natives.makeXRCompatible; Object.defineProperties(${GL}, natives); 0`);
        await page.addInitScript(installSettle);
        await prepare?.(page);
      },
    });
    if (!isPlain) await opened.page.addScriptTag({ url: '/dist/auto.js' });
    await opened.page.evaluate(async (options) => {
      const [{ App }, { ONE_PASS, TWO_PASSES }, matrix] = await Promise.all(
        ['app', 'parts', 'matrix'].map((name) => import(`/test/auto/page/${name}.js`)),
      );
      const it = options && new App(options);
      const frames = [];
      const show = (...names) => it.parts.push(...names.map((name) => (ONE_PASS[name] ?? TWO_PASSES[name][1])(it)));
      const run = async (count, beforeEach) => {
        for (let i = 0; i < count; i++) {
          beforeEach?.(i);
          const frame = await headset.step();
          await globalThis.settle();
          frames.push({ ...frame, eyes: frame.eyes?.map(({ pixels }) => pixels.toBase64()) });
        }
      };
      globalThis.stage = { app: it, show, run, frames, headset, ...matrix };
    }, app);
    return { ...opened, lines };
  }

  async function playOnce(options, scenario, data) {
    const { page, problems, lines } = await open(options);
    try {
      const result = await page.evaluate(`(${scenario})(stage, ${JSON.stringify(data)})`);
      const rest = await page.evaluate(() => ({
        frames: globalThis.stage.frames,
        way: globalThis.glslMultiview?.way,
        reason: globalThis.glslMultiview?.reason,
      }));
      return { result, problems, lines, ...rest };
    } finally {
      await page.close();
    }
  }

  /**
   * `wrong` lists the frames in which an eye differs from the app's own, and `ways` has a 1 or a 2 for each frame.
   * @param {(stage: object, data: any) => Promise<unknown>} scenario Runs in the page.
   */
  async function play(options, scenario, data) {
    const [plain, ours] = await Promise.all([
      playOnce(plainly(options), scenario, data),
      playOnce(options, scenario, data),
    ]);
    const unexpected = ours.problems.filter((problem) => !options.expectedWarning?.test(problem));
    assert.deepEqual(unexpected.map(firstLine), plain.problems.map(firstLine));
    assert.deepEqual(
      ours.frames.map(({ glError }) => glError),
      plain.frames.map(({ glError }) => glError),
    );
    assert.ok(
      plain.frames.some(({ eyes }) => eyes && pixelsOff(...eyes) > 20),
      'the eyes must differ, or the comparison shows nothing',
    );
    const isWrong = (i) =>
      plain.frames[i].eyes?.some((eye, side) => pixelsOff(eye, ours.frames[i].eyes[side]) > MOST_PIXELS_OFF);
    const copies = (frame) => (frame.isArray ? 0 : 2);
    const ways = ours.frames
      .map((frame, i) => (frame.draws - copies(frame) < plain.frames[i].draws - 2 ? 1 : 2))
      .join('');
    return { ...ours, plain, ways, wrong: [...ours.frames.keys()].filter(isWrong) };
  }

  return { open, play };
}

const plainly = (options) => ({ ...options, isPlain: true });
const firstLine = (text) => text.split('\n')[0];
