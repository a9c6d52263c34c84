// What the layer's quick tests share: a browser, and a page with the layer and page/draw.js.
import assert from 'node:assert/strict';
import { after, before } from 'node:test';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { launchBrowser, openPage } from '../support/browser.js';
import { wasmFile } from '../support/built.js';
import { serve } from '../support/server.js';

const ENTRY = fileURLToPath(new URL('page/entry.js', import.meta.url));

export function browserSuite(launch) {
  let browser, server, script, sharedPage;
  before(async () => {
    [browser, server] = await Promise.all([launchBrowser(launch), serve()]);
    script = (await build({ entryPoints: [ENTRY], bundle: true, write: false })).outputFiles[0].text;
  });
  after(() => Promise.all([browser?.close(), server?.close()]));

  async function newPage() {
    const prepare = (page) => page.route('**/converter.wasm', (route) => route.fulfill({ path: wasmFile() }));
    const { page } = await openPage(browser, `${server.url}/blank.html`, { prepare });
    await page.addScriptTag({ content: script });
    await page.evaluate(async () => (globalThis.draw = await import('/test/webgl1/page/draw.js')));
    return page;
  }

  return {
    /** Calls `body(layer, draw)` in a new page, where nothing is installed yet. `inspect(page)` may give the result. */
    async inPage(body, inspect) {
      const page = await newPage();
      const result = page.evaluate(`(${body})(layer, draw)`);
      return result.then((value) => inspect?.(page) ?? value).finally(() => page.close());
    },

    /**
     * Calls `body(gl, draw)` on a plain WebGL1 context and on a facade. Both must give `expected` and leave no GL
     * error, and the facade must link converted shaders alone, unless `converts` is false.
     */
    async onBoth(body, expected, { converts = true } = {}) {
      const page = await (sharedPage ??= newPage());
      const [plain, ours, versions] = await page.evaluate(`(${runOnBoth})(layer, draw, ${body})`);
      assert.deepEqual(plain, { result: expected, error: 0 }, 'on a plain context');
      assert.deepEqual(ours, plain);
      assert.equal(versions.includes(100), !converts, 'whether an unconverted program was linked');
    },
  };
}

async function runOnBoth(layer, draw, body) {
  const versions = (globalThis.versions ??= draw.watchLinks());
  const outcomes = [];
  for (const gl of [draw.newContext(), layer.createWebGL1(draw.newContext('webgl2'), layer.getConverter)]) {
    outcomes.push({ result: await body(gl, draw), error: gl.getError() });
    gl.getExtension('WEBGL_lose_context').loseContext();
  }
  return [...outcomes, versions.splice(0)];
}
