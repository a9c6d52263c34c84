import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { launchBrowser, openPage } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { BUTTON, afterEachFrame, sandbox } from './suite.js';

const HOSTILE = '<img src=x onerror=alert(1)></style>\u001b[2J';

test('a small patch in one eye of one frame is found, and the report opens there', async (t) => {
  const script = afterEachFrame(`if (number === 7) paint(200, 20, 4);
    if (number === 9) throw new Error(${JSON.stringify(HOSTILE)});`);
  const { cwd, run } = sandbox(t, { script });
  const { code, said } = await run('--frames', '36', '--report', 'out/report.html');
  assert.equal(code, 1);
  assert.match(said, /^different: the right eye differs in 1 of 36 frames, by up to 0\.06% of the pixels: frame 7 /);
  assert.match(said, /Only with the script: the page threw at \S+script\.js:\d+: Error: <img src=x .*\\u\{1b\}\[2J/);
  assert.match(said, /One pass: 0 of 36 frames Draw calls in a frame: 16 without the script, 16 with it .*emulated/);

  const browser = await launchBrowser();
  t.after(() => browser.close());
  const url = pathToFileURL(`${cwd}/out/report.html`).href;
  const { page, problems } = await openPage(browser, url, { viewport: { width: 960, height: 700 } });
  const shown = () => page.locator('.frame:visible h2').allTextContents();
  const classes = await page.locator('.timeline label').evaluateAll((all) => all.map((it) => it.className));
  assert.deepEqual(
    classes,
    Array.from({ length: 36 }, (_, i) => `${i === 7 ? 'different' : 'same'} two-pass`),
  );
  assert.deepEqual(await shown(), ['different Frame 7']);
  /** The white pixels of each picture, and those marked as different. */
  const marked = await page.locator('.frame:visible img').evaluateAll((images) =>
    images.map((image) => {
      const context = new OffscreenCanvas(160, 160).getContext('2d');
      context.drawImage(image, 0, 0);
      const { data } = context.getImageData(0, 0, 160, 160);
      return data.filter((red, i) => i % 4 === 0 && red === 255 && data[i + 2] > 100).length;
    }),
  );
  assert.deepEqual(marked, [0, 0, 0, 0, 16, 16]);
  await page.keyboard.press('ArrowRight');
  assert.deepEqual(await shown(), ['same Frame 10']);
  for (let i = 0; i < 2; i++) await page.locator('.frame:visible').getByText('Previous').click();
  assert.deepEqual(await shown(), ['same Frame 4']);
  assert.match(await page.textContent('main'), /<img src=x onerror=alert\(1\)><\/style>/);
  assert.equal(await page.locator('.frame').count(), 12);
  assert.deepEqual([problems, fs.readdirSync(`${cwd}/out`)], [[], ['report.html']]);
});

test('a page that has the tag, and follows clocks, chance, loads and the hands, is the same in one pass', async (t) => {
  const dist = await builtFiles();
  const body = `${BUTTON}<script>
    glslMultiview.addEventListener('change', () => {});
    const seen = new Set(), first = Math.random();
    let ticks = 0, loaded = 0, hand;
    setInterval(() => ticks++, 30);
    scene.onFrame = (number, frame, space) => {
      scene.tint = [(first + Math.random() + loaded) % 1, (ticks % 5) / 5, ((Date.now() + performance.now()) % 90) / 90];
      if (number === 9) fetch('half.json').then((it) => it.json()).then((it) => (loaded = it));
      scene.session.onselect = () => seen.add('select');
      const { x } = frame.getPose(scene.session.inputSources[1].gripSpace, space).transform.position;
      if (x !== (hand ??= x)) seen.add('hand');
      if (number === 10 && loaded) seen.add('load');
      if (frame.getViewerPose(space).transform.matrix[10] < -0.9) seen.add('behind');
      if (number === 89) reportError(new Error(document.compatMode + ' saw ' + [...seen]));
    };</script>`;
  const files = { 'site/auto.js': fs.readFileSync(`${dist}/auto.js`), 'site/half.json': '0.5' };
  const { judge } = sandbox(t, { head: '<script src="auto.js"></script>', body, files });
  const { code, json, said } = await judge('--script', `${dist}/auto.js`, '--frames', '90');
  const { onePassFrames, summary: _, ...rest } = json;
  const drawCalls = { without: 16, with: 8 };
  const expected = { differentFrames: [], leftOutFrames: [], errors: [], reason: null, drawCalls };
  assert.deepEqual([code, rest], [0, { verdict: 'same', frames: 90, ...expected }]);
  assert.ok(onePassFrames >= 70, said);
  assert.match(said, /CSS1Compat saw hand,load,select,behind/);
});
