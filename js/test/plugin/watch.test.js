import assert from 'node:assert/strict';
import { EventEmitter, on } from 'node:events';
import path from 'node:path';
import { test } from 'node:test';

import * as esbuild from 'esbuild';
import * as rollup from 'rollup';
import * as vite from 'vite';
import viteGlsl from 'vite-plugin-glsl';
import webpack from 'webpack';

import esbuildPlugin from 'glsl-multiview/esbuild';
import rollupPlugin from 'glsl-multiview/rollup';
import vitePlugin from 'glsl-multiview/vite';
import webpackPlugin from 'glsl-multiview/webpack';

import { FRAGMENT, VERTEX, scratch, write } from './harness.js';

const chunk = (value) => ({ 'shade.glsl': `float shade() { return ${value}; }\n` });
const SHADER = FRAGMENT.replace('void', '#include "shade.glsl"\nvoid');

/** Each starts watching, hands every build's code or error to `built`, and returns a function that stops. */
const watchers = {
  async esbuild(root, built) {
    const onEnd = ({ errors, outputFiles }) => built(errors[0]?.text ?? outputFiles[0].text);
    const plugins = [esbuildPlugin(), { name: 'test', setup: (build) => build.onEnd(onEnd) }];
    const options = { absWorkingDir: root, entryPoints: ['main.js'], bundle: true, write: false, logLevel: 'silent' };
    const context = await esbuild.context({ ...options, plugins });
    await context.watch();
    return () => context.dispose();
  },
  rollup(root, built) {
    const watcher = rollup.watch({
      input: path.join(root, 'main.js'),
      plugins: [rollupPlugin()],
      watch: { skipWrite: true },
    });
    watcher.on('event', async ({ code, error, result }) => {
      if (code === 'ERROR') built(error.message);
      if (code === 'BUNDLE_END') built((await result.generate({})).output[0].code);
    });
    return () => watcher.close();
  },
  webpack(root, built) {
    const options = { mode: 'none', context: root, entry: './main.js', output: { path: path.join(root, 'dist') } };
    const watching = webpack({ ...options, plugins: [webpackPlugin()] }).watch({}, (_, stats) => {
      built(JSON.stringify(stats.toJson({ all: false, errors: true, modules: true, source: true })));
    });
    return () => new Promise((resolve) => watching.close(resolve));
  },
};

for (const [name, watch] of Object.entries(watchers)) {
  test(`${name}: a change to an included file rebuilds, after an error too`, { timeout: 120_000 }, async (t) => {
    const main = "import text from './a.frag'; console.log(text);";
    const root = scratch(t, { ...chunk('missing'), 'a.frag': SHADER, 'main.js': main });
    const builds = new EventEmitter();
    const stop = await watch(root, (text) => builds.emit('built', text));
    try {
      for (const value of ['missing', '0.25', '0.75']) {
        // Saved again and again, since no bundler tells when its watcher is ready.
        const saving = setInterval(() => write(root, chunk(value)), 500);
        try {
          for await (const [text] of on(builds, 'built', { signal: t.signal })) if (text.includes(value)) break;
        } finally {
          clearInterval(saving);
        }
      }
    } finally {
      await stop();
    }
  });
}

test('a Vite dev server serves every form of import', async (t) => {
  const page = `<script type="x-shader/x-vertex" id="vs">${VERTEX}</script>`;
  const root = scratch(t, { ...chunk('0.25'), 'a.frag': SHADER, 'index.html': page });
  const server = await vite.createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    plugins: [vitePlugin(), viteGlsl()],
    optimizeDeps: { noDiscovery: true },
    server: { middlewareMode: true, ws: false, watch: null },
  });
  try {
    for (const url of ['/a.frag', '/a.frag?raw']) {
      assert.match((await server.ssrLoadModule(url)).default, /^#version 300 es\n.*return 0\.25;/s, url);
    }
    assert.equal((await server.ssrLoadModule('/index.html?multiview')).default.vs.stage, 'vertex');
  } finally {
    await server.close();
  }
});
