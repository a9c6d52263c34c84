import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { findBinary } from '../../src/node/binary.js';
import { builtFiles } from '../support/built.js';
import { npmPackage } from '../support/npm-package.js';
import { PACKAGE_ROOT } from '../support/server.js';
import { BUTTON, afterEachFrame, compare, sandbox } from './suite.js';

const SHARED = process.env.GLSL_MULTIVIEW_SHARED;
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const withScript = (code) => `${BUTTON}<script>${code}</script>`;

/** Each has the frames that differ, and the error that is reported. */
const WRONG_SCRIPTS = {
  'gives both eyes the left projection': [
    `Object.defineProperty(XRView.prototype, 'projectionMatrix', { get: () => [.95,0,0,0, 0,.9,0,0, -.2,-.08,-1,-1, 0,0,-.2,0] })`,
    range(0, 12),
  ],
  'shows one frame twice': [
    afterEachFrame('scene.onFrame = (next) => (scene.tint = [1, (next - (next === 4)) % 2, 0]);'),
    [4],
  ],
  'raises a GL error, and takes it': [
    afterEachFrame('if (number === 5) gl.enable(0), gl.getError();'),
    [5],
    /INVALID_ENUM in frame 5/,
  ],
  "breaks a rule of the device's": [
    afterEachFrame('if (number === 11) gl.blitFramebuffer(0, 0, 1, 1, 1, 1, 2, 2, gl.COLOR_BUFFER_BIT, gl.NEAREST);'),
    [11],
    /INVALID_OPERATION in frame 11/,
  ],
  'rejects a promise in the last frame': [
    afterEachFrame('if (number === 11) Promise.reject(new Error("late"));'),
    [],
    /Error: late/,
  ],
  'ends the session': [afterEachFrame('if (number === 5) this.end();'), [], /the session ended/],
  'keeps the session from starting': [
    'XRSystem.prototype.requestSession = () => new Promise(() => {});',
    [],
    /started no session/,
  ],
  hangs: [afterEachFrame('while (number === 2);'), [], /hung/],
};

for (const [name, [script, frames, error = /^$/]] of Object.entries(WRONG_SCRIPTS)) {
  test(`a script that ${name} is different`, async (t) => {
    const body = withScript('scene.onFrame = (number) => (scene.tint = [1, number % 2, 0]);');
    const { code, json } = await sandbox(t, { script, body }).judge('--timeout', '15');
    assert.deepEqual([code, json.verdict, json.differentFrames], [1, 'different', frames]);
    assert.match(json.errors.join(), error);
  });
}

const varying = (frames) =>
  withScript(
    `scene.onFrame = (number) => (scene.tint = number < ${frames} ? [...crypto.getRandomValues(new Uint8Array(3))].map((it) => it / 255) : [1, 1, 0]);`,
  );

test('frames that vary by themselves are left out, and too many of them are inconclusive', async (t) => {
  const few = await sandbox(t, { body: varying(3) }).judge();
  assert.deepEqual([few.code, few.json.verdict, few.json.leftOutFrames], [0, 'same', [0, 1, 2]]);
  const most = await sandbox(t, { body: varying(9) }).judge();
  assert.deepEqual([most.code, most.json.verdict, most.json.leftOutFrames], [1, 'inconclusive', range(0, 9)]);
});

test('a page that shows nothing is inconclusive', async (t) => {
  const { code, said } = await sandbox(t, { body: withScript('scene.count = 0') }).run();
  assert.equal(code, 1);
  assert.match(said, /^inconclusive: the page showed nothing/);
});

const ENTRANCES = {
  'offers a session': ['<script>start(navigator.xr.offerSession("immersive-vr"))</script>'],
  'shows its button after a dialog, a wait and a timer': [
    `<script>alert('hello'); for (const end = Date.now() + 50; Date.now() < end; );
      setTimeout(() => (document.body.innerHTML = '${BUTTON}'), 3000)</script>`,
  ],
  'has its own button in a shadow tree': [
    `<div><template shadowrootmode="open"><p title='a"b' onclick="start()"></p></template></div>`,
    ...['--enter', `[title='a"b']`],
  ],
  'enables its button from an inline session, as the WebXR samples do': [
    `<button class="webvr-ui-button" disabled onclick="start()"></button><script>
      navigator.xr.requestSession('inline').then(async (inline) => {
        inline.updateRenderState({ baseLayer: new XRWebGLLayer(inline, gl) });
        const space = await inline.requestReferenceSpace('viewer');
        inline.requestAnimationFrame((time, frame) => {
          const [view] = frame.getViewerPose(space).views, { baseLayer } = inline.renderState;
          document.querySelector('button').disabled = baseLayer.framebuffer || baseLayer.getViewport(view).width !== 300;
        });
      })</script>`,
  ],
  'first goes on to another address': [withScript('if (!location.search) location.search = "again"')],
};

for (const [name, [body, ...flags]] of Object.entries(ENTRANCES)) {
  test(`a page that ${name} is entered`, async (t) => {
    const { code, said } = await sandbox(t, { body }).run(...flags);
    assert.equal(code, 0, said);
  });
}

const DEAD_ENDS = {
  'has no button': ['', /no session: it has no Enter VR button.*--enter/],
  'needs a feature that the headset lacks': [
    `<button onclick="navigator.xr.requestSession('immersive-vr', { requiredFeatures: ['anchors'] })">Enter VR</button>`,
    /no "anchors" feature.*no session: its button did not start one/,
  ],
  'hangs as it loads': ['<script>for (;;);</script>', /hung.*--timeout/],
  'opens dialogs without end': [withScript('scene.onFrame = () => { for (;;) alert(1); }'), /one dialog after another/],
  'runs out of memory': [
    withScript('scene.onFrame = () => { for (const all = []; ; ) all.push(new Array(1e7).fill(0.5)); }'),
    /crashed/,
    ...['--timeout', '200'],
  ],
  'is given a selector that is none': [BUTTON, /not a valid selector/, '--enter', '<'],
};

for (const [name, [body, expected, ...flags]] of Object.entries(DEAD_ENDS)) {
  test(`a page that ${name} is an error, and leaves no report`, async (t) => {
    const { cwd, run } = sandbox(t, { body });
    const { code, said } = await run('--report', 'report.html', ...(flags.length ? flags : ['--timeout', '10']));
    assert.deepEqual([code, fs.readdirSync(cwd)], [2, ['scripts', 'site']], said);
    assert.match(said, expected);
  });
}

test('auto.js is found in the package, in the page or not at all, and its reason is told', async (t) => {
  const dist = await builtFiles();
  // Bundled, so that it is no copy of the file.
  const files = { 'site/bundle.js': `${fs.readFileSync(`${dist}/auto.standalone.js`)};` };
  const { cwd } = sandbox(t, { files });
  const binary = path.join(cwd, path.basename(findBinary()));
  fs.copyFileSync(findBinary(), binary);
  const run = (page) => compare([page, '--frames', '40'], { cwd, binary });
  const missing = await run('site/index.html');
  assert.equal(missing.code, 2);
  assert.match(missing.said, /found no auto\.js.*npm run build/);

  const wrapper = { cwd, binary: `${PACKAGE_ROOT}/bin/glsl-multiview.js`, env: { GLSL_MULTIVIEW_BINARY: binary } };
  const wrapped = await compare(['site/index.html', '--frames', '1'], wrapper);
  assert.ok(wrapped.code === 0 && wrapped.said.includes(fs.realpathSync(`${PACKAGE_ROOT}/dist/auto.js`)), wrapped.said);

  fs.writeFileSync(`${cwd}/site/own.html`, `<script src="bundle.js"></script><script src="app.js"></script>${BUTTON}`);
  assert.match((await run('site/own.html')).said, /^same: .* 16 without the script, 8 with it/);

  fs.cpSync(dist, `${cwd}/node_modules/glsl-multiview/dist`, { recursive: true });
  const { said } = await run('site/index.html?multiview=two-pass');
  assert.match(said, /^same: .* One pass: 0 of 40 frames Two passes, because that was asked for/);
});

test('six outside apps are the same, in one pass', { skip: !SHARED && 'needs GLSL_MULTIVIEW_SHARED' }, async (t) => {
  // They load their engines from /npm/NAME@VERSION/, and the server follows no link out of its folder.
  const { cwd } = sandbox(t);
  const names = fs.readdirSync(`${SHARED}/apps`).filter((name) => /\.(html|js)$/.test(name));
  for (const name of names) {
    const text = fs.readFileSync(`${SHARED}/apps/${name}`, 'utf8');
    fs.writeFileSync(`${cwd}/${name}`, text);
    for (const [, spec] of text.matchAll(/\/npm\/([^/]+)/g))
      fs.cpSync(npmPackage(spec), `${cwd}/npm/${spec}`, { recursive: true });
  }
  const pages = names.filter((name) => name.endsWith('.html'));
  assert.equal(pages.length, 6);
  for (const page of pages) {
    const { json, said } = await compare([page, '--script', `${await builtFiles()}/auto.js`, '--format', 'json'], {
      cwd,
    });
    assert.ok(json?.verdict === 'same' && json.onePassFrames >= 80, `${page}: ${said}`);
  }
});
