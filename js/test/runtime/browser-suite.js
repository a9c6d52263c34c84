// What the runtime's browser tests share: a browser, a server, and the test shaders as the binary converts them.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { fileURLToPath } from 'node:url';
import { launchBrowser, openPage } from '../support/browser.js';
import { convertFolder } from '../support/convert.js';
import { PLAIN_GPU, installHeadset } from '../support/headset.js';
import { serve } from '../support/server.js';

const SHADERS = fileURLToPath(new URL('shaders', import.meta.url));

/** What `App.frame` reports when each eye is right. */
export const ONE_PASS = { path: 'OVR_multiview2', passes: 1, shows: [0, 1] };
export const TWO_PASSES = { path: 'two-pass', passes: 2, shows: [0, 1] };

/** The options of `inPage` for each path. Its `data` is for `createMultiview`. */
export const PATHS = {
  OCULUS_multiview: { quest: true, data: {} },
  OVR_multiview2: { data: {} },
  'two-pass': { quest: true, data: { twoPass: true } },
};

/**
 * Returns `inPage(body, options)`, which calls `body(page/app.js, shaders, options.data)` in a new
 * page, and fails if the page or WebGL reports an error.
 */
export function browserSuite({ mounts = async () => undefined, ...launch } = {}) {
  let browser, server;
  const conversions = new Map();
  before(async () => ([browser, server] = await Promise.all([launchBrowser(launch), mounts().then(serve)])));
  after(() => Promise.all([browser?.close(), server?.close()]));

  return async function inPage(
    body,
    { folder = SHADERS, flags = [], headset, quest, data, inspect, allowsGlErrors } = {},
  ) {
    const key = [folder, ...flags].join(' ');
    if (!conversions.has(key)) conversions.set(key, await convertFolder(folder, flags));
    const prepare = (page) => (quest || headset) && installHeadset(page, { ...(!quest && PLAIN_GPU), ...headset });
    const { page, problems } = await openPage(browser, `${server.url}/blank.html`, { prepare });
    try {
      const args = JSON.stringify([conversions.get(key), data]);
      let result = await page.evaluate(`import('/test/runtime/page/app.js').then((app) => (${body})(app, ...${args}))`);
      if (inspect) result = await inspect(page);
      assert.deepEqual(allowsGlErrors ? problems.filter((text) => !/INVALID_/.test(text)) : problems, []);
      return result;
    } finally {
      await page.close();
    }
  };
}
