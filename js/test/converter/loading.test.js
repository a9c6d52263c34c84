// How the built scripts get their wasm.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import { createServer } from 'node:http';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';

import { launchBrowser, openPage } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { PACKAGE_ROOT } from '../support/server.js';

const MOST_GZIPPED_BYTES = 450_000;
const CONVERTED = 'WebGL2 0,255,0';
const PLAIN = 'WebGL1 0,255,0';
const APP = fs.readFileSync(path.join(PACKAGE_ROOT, 'test/package/app/webgl1.js'), 'utf8');

const dist = await builtFiles();
const built = (file) => fs.readFileSync(path.join(dist, file));
const withApp = (script) => `<script src="${script}"></script><script>${APP}</script>`;
let browser;

before(async () => (browser = await launchBrowser()));
after(() => browser?.close());

/** Opens `html`, with dist/ at /lib/. `sendWasm` answers each request for the wasm. */
async function open(t, html, sendWasm = (response) => response.end(built('converter.wasm'))) {
  const wasmRequests = [];
  const server = createServer(({ url }, response) => {
    // A response that can be cached makes a second request for it wait on the first.
    response.setHeader('cache-control', 'max-age=600');
    if (url === '/') return response.setHeader('content-type', 'text/html').end(html);
    if (url === '/lib/converter.wasm') {
      wasmRequests.push(url);
      return sendWasm(response);
    }
    const file = url.match(/^\/lib\/([\w.]+\.js)(\?|$)/)?.[1];
    if (file) return response.setHeader('content-type', 'text/javascript').end(built(file));
    response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { page, problems } = await openPage(browser, `http://127.0.0.1:${server.address().port}/`);
  t.after(async () => {
    await page.close();
    server.close();
    server.closeAllConnections();
  });
  return { page, problems, wasmRequests };
}

test('each way in is at most 450 KB gzipped, with what it loads', (t) => {
  for (const files of [['auto.js', 'converter.wasm'], ['auto.standalone.js'], ['browser.js']]) {
    const bytes = files.reduce((sum, file) => sum + gzipSync(built(file)).length, 0);
    t.diagnostic(`${files.join(' and ')}: ${bytes} bytes`);
    assert.ok(bytes <= MOST_GZIPPED_BYTES, `${files} take ${bytes} bytes`);
  }
});

test('the script after auto.js may link at once, while the wasm is on its way', async (t) => {
  const sendLate = (response) => setTimeout(() => response.end(built('converter.wasm')), 500);
  const { page, problems } = await open(t, withApp('/lib/auto.js?v=a/b'), sendLate);
  assert.deepEqual([await page.title(), problems], [CONVERTED, []]);
});

test('an app that links later uses the wasm that came in the background', async (t) => {
  const watch = `const { arrayBuffer } = Response.prototype;
    Response.prototype.arrayBuffer = function () { return (window.arriving = arrayBuffer.call(this)); };`;
  const { page, wasmRequests } = await open(t, `<script>${watch}</script><script src="/lib/auto.js"></script>`);
  await page.waitForFunction(() => window.arriving);
  await page.evaluate('window.XMLHttpRequest = undefined');
  await page.evaluate(APP);
  assert.deepEqual([await page.title(), wasmRequests.length], [CONVERTED, 1]);
});

test('a WebGL2 page loads and draws although the wasm never comes', async (t) => {
  const html = withApp('/lib/auto.js').replace("getContext('webgl'", "getContext('webgl2'");
  const { page, problems } = await open(t, html, () => {});
  assert.deepEqual([await page.title(), problems], ['WebGL2 0,255,0', []]);
});

test('without the wasm, a WebGL1 app draws as it did before', async (t) => {
  for (const sendWasm of [(response) => response.writeHead(404).end(), (response) => response.end('<!doctype html>')]) {
    const { page } = await open(t, withApp('/lib/auto.js'), sendWasm);
    assert.equal(await page.title(), PLAIN);
  }
});

test('auto.standalone.js needs no request, so it works from a file', async (t) => {
  const file = path.join(dist, 'page.html');
  fs.writeFileSync(file, withApp('auto.standalone.js'));
  const { page, problems } = await openPage(browser, pathToFileURL(file).href);
  t.after(() => page.close());
  assert.deepEqual([await page.title(), problems], [CONVERTED, []]);
});

test('browser.js converts in a worker, at the deepest that the limits allow', async (t) => {
  const { page } = await open(t, '<title>blank</title>');
  const source = await page.evaluate(() => {
    const code = `
      import { loadConverter } from '${location.origin}/lib/browser.js';
      const text = 'void main() { float x; ' + 'x = '.repeat(990) + '1.0; gl_Position = vec4(x); }';
      const { source, diagnostics } = (await loadConverter()).convert(text);
      postMessage(source ?? diagnostics[0].message);`;
    const worker = new Worker(URL.createObjectURL(new Blob([code], { type: 'text/javascript' })), { type: 'module' });
    return new Promise(
      (resolve) => (worker.onmessage = worker.onerror = (event) => resolve(event.data ?? event.message)),
    );
  });
  assert.match(source, /^#version 300 es\n/);
});
