// What Vite's dev server gives must be what its build gives.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';

import * as vite from 'vite';

import multiview from 'glsl-multiview/vite';

import { FRAGMENT, VERTEX, scratch } from './harness.js';

function configOf(root, options, more) {
  const warnings = [];
  const customLogger = { ...vite.createLogger('silent'), warn: (message) => warnings.push(message) };
  const config = { root, configFile: false, logLevel: 'warn', customLogger, plugins: [multiview(options)], ...more };
  return { config, warnings };
}

/** All the code of a build of `main.js`, and its warnings. */
async function built(root, options, more) {
  const { config, warnings } = configOf(root, options, more);
  const build = { write: false, minify: false, rolldownOptions: { input: path.join(root, 'main.js') } };
  const { output } = await vite.build({ ...config, build });
  return { code: output.map(({ code, source }) => code ?? source).join('\n'), warnings };
}

/** What the dev server sends for the first module that `main.js` imports, and its warnings. */
async function served(root, options, more) {
  const { config, warnings } = configOf(root, options, more);
  const server = await vite.createServer({ ...config, server: { middlewareMode: true, ws: false, watch: null } });
  try {
    const [, url] = /from ["'](.*?)["']/.exec((await server.transformRequest('/main.js')).code);
    return { code: (await server.transformRequest(url.replace(/\?import$/, ''))).code, warnings };
  } finally {
    await server.close();
  }
}

const DEPENDENCY = {
  'package.json': '{}',
  'index.html': '<script type="module" src="/main.js"></script>',
  'node_modules/sky/package.json': '{ "name": "sky", "version": "1.0.0", "type": "module", "main": "index.js" }',
  'node_modules/sky/index.js': `export { default as fs } from './sky.frag'; export const vs = \`${VERTEX}\`;`,
  'node_modules/sky/sky.frag': FRAGMENT,
  'main.js': "import { vs, fs } from 'sky'; console.log(vs, fs);",
};

for (const [mode, run] of Object.entries({ build: built, dev: served })) {
  test(`${mode}: a dependency is converted while \`include\` names it`, { timeout: 120_000 }, async (t) => {
    const root = scratch(t, DEPENDENCY);
    const { code } = await run(root, { include: '**/node_modules/sky' });
    assert.match(code, /leftProjectionMatrix/);
    assert.doesNotMatch(code, /gl_FragColor/);
    assert.match((await run(root, {})).code, /attribute vec4 position/);
  });

  test(`${mode}: a shader under assetsInclude stays a URL, and a warning says what to set`, async (t) => {
    const pair = { 'a.vert': VERTEX, 'a.frag': FRAGMENT };
    const main = (query) => ({ ...pair, 'main.js': `import a from './a.frag${query}'; console.log(a);` });
    const assets = { assetsInclude: ['**/*.frag'] };
    const { code, warnings } = await run(scratch(t, main('')), {}, assets);
    assert.match(code, /["'](data:|\/.*a.*\.frag)/);
    assert.match(warnings.join(), /a\.frag is under Vite's `assetsInclude`.*`\?raw`/);
    const raw = await run(scratch(t, main('?raw')), {}, assets);
    assert.match(raw.code, /#version 300 es/);
    assert.deepEqual(raw.warnings, []);
  });
}

test("build: a worker's shaders are converted, once", async (t) => {
  const root = scratch(t, {
    'a.frag': FRAGMENT,
    'worker.js': `import fs from './a.frag'; postMessage([fs, \`${VERTEX}\`]);`,
    'main.js': "new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });",
  });
  for (const more of [{}, { worker: { plugins: () => [] } }, { worker: { plugins: () => [multiview()] } }]) {
    const { code } = await built(root, {}, more);
    assert.equal(code.match(/#version 300 es/g).length, 2);
  }
});
