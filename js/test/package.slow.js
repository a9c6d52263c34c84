// Packs the tarballs, installs them in a fresh folder with the four bundlers, and uses them as an app would.
// It needs the npm registry, so `npm test` leaves it to `npm run test:slow`.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { after, before, test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { findBinary } from '../src/node/binary.js';
import { write } from './plugin/harness.js';
import { launchBrowser, openPage } from './support/browser.js';
import { wasmFile } from './support/built.js';
import { PACKAGE_ROOT, serve } from './support/server.js';

const TOOLS = ['vite', 'rollup', 'webpack', 'esbuild', 'typescript'];
const twoEyes = (blue) => `OVR_multiview2 255,0,${blue} 0,0,0 0,0,0 0,255,${blue}`;
const [ON_WEBGL2, SPLIT] = ['WebGL2 0,255,0', 'leftMvp,rightMvp'];
const DEMO_LINKS = 'multiview multiview multiview';

const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'glsl-multiview-app-')));
const app = path.join(folder, 'app');
let browser, server;

/** A command that does not end by itself fails too. */
const run = (command, ...args) => execFileSync(command, args, { cwd: app, encoding: 'utf8', timeout: 600_000 });
const npx = (...args) => run('npx', '--no', '--', ...args);
const read = (file) => fs.readFileSync(path.join(app, file), 'utf8');
const titled = (page, title) => page.waitForFunction((expected) => document.title === expected, title);

async function checkPage(url, title) {
  const { page, problems } = await openPage(browser, url);
  await page.waitForFunction(() => document.title !== 'waiting').catch(() => {});
  assert.deepEqual([await page.title(), problems], [title, []]);
  await page.close();
}

before(async () => {
  fs.cpSync(path.join(PACKAGE_ROOT, 'test/package/app'), app, { recursive: true });
  write(app, { 'package.json': '{ "private": true, "type": "module" }' });
  const pack = path.join(PACKAGE_ROOT, '../scripts/pack.mjs');
  const built = ['--binary', findBinary(), '--wasm', wasmFile()];
  const tarballs = run(process.execPath, pack, ...built, '--out', folder).trim().split('\n');
  delete process.env.GLSL_MULTIVIEW_BINARY;
  const { packages } = JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, 'package-lock.json')));
  const tools = TOOLS.map((name) => `${name}@${packages[`node_modules/${name}`].version}`);
  run('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error', ...tarballs, ...tools);
  [browser, server] = await Promise.all([launchBrowser(), serve({ '/': path.join(app, 'dist'), '/app/': app })]);
});

after(async () => {
  await Promise.all([browser?.close(), server?.close()]);
  fs.rmSync(folder, { recursive: true, force: true });
});

test("npx runs the platform package's binary, after npm ci too", async () => {
  run('npm', 'ci', '--prefer-offline', '--no-audit', '--no-fund', '--loglevel=error');
  const installed = await import(pathToFileURL(path.join(app, 'node_modules/glsl-multiview/src/node/binary.js')));
  assert.equal(installed.findBinary(), path.join(app, 'node_modules', installed.PLATFORM_PACKAGE, 'glsl-multiview'));
  assert.match(npx('glsl-multiview', 'convert', 'shaders/half.vert'), /^#version 300 es\n/);
});

for (const [bundler, build] of Object.entries({
  vite: () => npx('vite', 'build', '--logLevel', 'error'),
  rollup: () => npx('rollup', '--config', '--silent'),
  webpack: () => run(process.execPath, 'webpack.build.cjs'),
  esbuild: () => run(process.execPath, 'esbuild.build.js'),
})) {
  test(`the app builds with ${bundler} and draws two correct eyes`, async () => {
    build();
    for (const page of bundler === 'vite' ? [] : ['index.html', 'auto.html', 'in-page.html']) {
      write(app, { [`dist/${bundler}/${page}`]: read(page) });
    }
    await checkPage(`${server.url}/${bundler}/`, twoEyes(0));
    if (bundler === 'vite') await checkPage(`${server.url}/vite/demo.html`, DEMO_LINKS);
  });

  test(`glsl-multiview/auto and glsl-multiview/browser work in what ${bundler} built`, async () => {
    await checkPage(`${server.url}/${bundler}/auto.html`, ON_WEBGL2);
    await checkPage(`${server.url}/${bundler}/in-page.html`, SPLIT);
  });
}

test('both work from plain script tags', async () => {
  const dist = './node_modules/glsl-multiview/dist';
  const imports = JSON.stringify({ imports: { 'glsl-multiview/browser': `${dist}/browser.js` } });
  write(app, {
    'auto-tag.html': `<script src="${dist}/auto.js"></script><script src="webgl1.js"></script>`,
    'browser-tag.html': `<script type="importmap">${imports}</script>${read('in-page.html')}`,
  });
  await checkPage(`${server.url}/app/auto-tag.html`, ON_WEBGL2);
  await checkPage(`${server.url}/app/browser-tag.html`, SPLIT);
});

test('both can be imported by a server, which has no window', () => {
  const script = `
    import 'glsl-multiview/auto';
    import { loadConverter } from 'glsl-multiview/browser';
    console.log((await loadConverter()).convert('void main() { gl_Position = vec4(0.0); }').source);`;
  assert.match(run(process.execPath, '--input-type=module', '--eval', script), /^#version 300 es\n/);
});

test('a one-file demo converts, and its shaders compile and link', async () => {
  npx('glsl-multiview', 'convert', '--inline', 'demo.html', '--out', 'dist/demo');
  await checkPage(`${server.url}/demo/demo.html`, DEMO_LINKS);
});

test('the types accept right uses and refuse wrong ones', () => {
  const { status, stdout } = spawnSync('npx', ['--no', '--', 'tsc'], { cwd: app, encoding: 'utf8', timeout: 600_000 });
  assert.deepEqual([stdout, status], ['', 0]);
});

test('a Vite dev server reloads an edited shader and shows the line of a broken one', async (t) => {
  const vite = await import(pathToFileURL(path.join(app, 'node_modules/vite/dist/node/index.js')));
  const blue = (value) => write(app, { 'shaders/blue.glsl': `float blue() {\n  return ${value};\n}\n` });
  blue('missing');
  const dev = await vite.createServer({ root: app, logLevel: 'silent', server: { host: '127.0.0.1', port: 0 } });
  t.after(() => dev.close());
  const [url] = (await dev.listen()).resolvedUrls.local;
  const { page } = await openPage(browser, url);
  const overlay = (part) => page.locator(`vite-error-overlay .${part}`).innerText();

  // Broken from the start, so that Vite has never learnt of the included file.
  assert.match(await overlay('file'), /blue\.glsl:2:9/);
  blue('1.0');
  await titled(page, twoEyes(255));

  blue('0.2');
  await titled(page, twoEyes(51));

  const fragment = read('shaders/half.frag');
  write(app, { 'shaders/half.frag': fragment.replace('blue(),', 'blue() +,') });
  assert.match(await overlay('file'), /half\.frag:6:\d+/);
  assert.match(await overlay('frame'), /6 \| +gl_FragColor = .*blue\(\) \+,/);

  write(app, { 'shaders/half.frag': fragment.replace('blue(),', '2.0 * blue(),') });
  await titled(page, twoEyes(102));

  // The shaders depend on this script, which links them, and it imports them.
  const shader = await dev.moduleGraph.getModuleByUrl('/shaders/half.frag');
  const before = shader.lastHMRTimestamp;
  write(app, { 'main.js': `${read('main.js')}document.title = 'edited';` });
  await titled(page, 'edited');
  assert.ok(shader.lastHMRTimestamp > before);

  await checkPage(`${url}auto.html`, ON_WEBGL2);
  await checkPage(`${url}in-page.html`, SPLIT);

  await page.goto(`${url}demo.html`);
  assert.equal(await page.title(), DEMO_LINKS);
  write(app, { 'demo.html': read('demo.html').replace('uv = position.xy', 'uv = missing') });
  assert.match(await overlay('message-body'), /demo\.html:8:10: /);
});
