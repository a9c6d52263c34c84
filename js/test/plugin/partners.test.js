// The plugin converts one file at a time, and must still find each program's other stage, or say that it did not.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';

import { convert } from 'glsl-multiview';

import * as bundlers from './bundlers.js';
import { FRAGMENT, VERTEX, scratch } from './harness.js';

const run = ({ code }) => import(`data:text/javascript,${encodeURIComponent(code)}`);
/** Only the vertex shader shows that `seat` differs per eye. */
const SOLID = 'attribute vec4 p; uniform mat4 glass, seat; void main() { gl_Position = glass * seat * p; }';
const HAZE = 'precision highp float; uniform mat4 seat; void main() { gl_FragColor = seat[0]; }';

for (const [name, bundle] of Object.entries(bundlers)) {
  test(`${name}: a script links strings and files in other folders`, async (t) => {
    const root = scratch(t, {
      'gl/one.frag': HAZE,
      'gl/two.frag': HAZE,
      'mesh/solid.vert': SOLID,
      'text/a.js': `export const solid = \`${SOLID}\`;`,
      'more/b.js': `export const haze = \`${HAZE}\`;`,
      'main.js': `import one from './gl/one.frag'; import two from './gl/two.frag'; import v from './mesh/solid.vert';
        import { solid } from './text/a.js'; import { haze } from './more/b.js';
        export const programs = [[\`${SOLID}\`, one], [v, two], [solid, haze]];`,
    });
    const result = await bundle(root);
    assert.deepEqual(result.warnings, []);
    for (const text of (await run(result)).programs.flat()) assert.match(text, /leftSeat/);
  });

  test(`${name}: an excluded file is no other stage, and a stage with none is named`, async (t) => {
    const root = scratch(t, {
      'sky.vert.js': `export default \`${SOLID}\`;`,
      'sky.frag.js': `export default \`${HAZE}\`;`,
      'lone/a.frag': FRAGMENT,
      'main.js': `export { default as haze } from './sky.frag.js'; export { default as lone } from './lone/a.frag';`,
    });
    assert.match((await run(await bundle(root))).haze, /leftSeat/);
    const result = await bundle(root, { exclude: /sky\.vert/ });
    assert.doesNotMatch((await run(result)).haze, /leftSeat/);
    assert.equal(result.warnings.filter((it) => /no vertex shader was found.*\[unpaired]/.test(it)).length, 2);
  });
}

const SCRIPT = `import f from './d.frag'; export const both = [\`${SOLID}\`, f];`;
const COMPONENTS = {
  'App.vue': `<template><canvas/></template>\n<script setup lang="ts">${SCRIPT}</script>`,
  'App.svelte': `<script>${SCRIPT}</script>\n{#if 1 < 2}<canvas/>{/if}`,
};
/** Stands for a component's compiler. */
const compile = (code) => /<script.*?>(.*)<\/script>/s.exec(code)[1];

for (const [file, text] of Object.entries(COMPONENTS)) {
  test(`the script of ${file} is converted before its compiler gets it`, async (t) => {
    const root = scratch(t, {
      [file]: text,
      'd.frag': HAZE,
      'main.js': `export * from './${file}';`,
      'loader.cjs': `module.exports = ${compile};`,
    });
    const plugins = [{ name: 'compiler', transform: (code, id) => (id.endsWith(file) ? compile(code) : null) }];
    const rules = [{ test: /\.(vue|svelte)$/, loader: path.join(root, 'loader.cjs') }];
    for (const bundle of [bundlers.vite, bundlers.rollup, bundlers.webpack]) {
      const { both } = await run(await bundle(root, {}, bundle === bundlers.webpack ? { rules } : { plugins }));
      for (const shader of both) assert.match(shader, /leftSeat/);
    }
    const load = ({ path }) => ({ contents: compile(fs.readFileSync(path, 'utf8')) });
    const compiler = { name: 'compiler', setup: (build) => build.onLoad({ filter: /\.(vue|svelte)$/ }, load) };
    const { default: multiview } = await import('glsl-multiview/esbuild');
    const { warnings } = await bundlers.esbuild(root, {}, { plugins: [multiview(), compiler] });
    assert.match(warnings.join('\n'), /holds shaders that stay as they are/);
  });
}

test('a loader that gives an object is named, and one that gives the text works', async (t) => {
  const root = scratch(t, {
    'a.vert': VERTEX,
    'a.frag': FRAGMENT,
    'main.js': "export { default as text } from './a.vert';",
    'loader.cjs': `module.exports = function (text) {
      const value = this.query.output === 'source' ? text : { sourceCode: text, uniforms: { a: { variableName: 'A' } } };
      return 'module.exports = ' + JSON.stringify(value);
    };`,
  });
  const build = (options) => bundlers.webpack(root, {}, { rules: [{ test: /\.vert$/, loader: './loader.cjs', options }] });
  await assert.rejects(build({}), /gave an object for .*a\.vert.*output: 'source'/s);
  assert.match((await run(await build({ output: 'source' }))).text, /^#version 300 es/);
});

test("a message names the plugin's options, and each of them ends it", async (t) => {
  const step = 'precision highp float; uniform sampler2D old; void main() { gl_FragColor = texture2D(old, gl_FragCoord.xy); }';
  const quad = 'attribute vec4 p; void main() { gl_Position = p; }';
  const root = scratch(t, { 'main.js': `export const step = [\`${quad}\`, \`${step}\`];` });
  const [warning] = (await bundlers.rollup(root)).warnings;
  assert.doesNotMatch(warning, /\s--\w/);
  const options = [...warning.matchAll(/`(\w+): (\[.*?])`/g)].map(([, key, value]) => ({ [key]: JSON.parse(value) }));
  assert.deepEqual(options.flatMap(Object.keys), ['singleView', 'layered', 'perView', 'shared']);
  for (const option of options) assert.deepEqual((await bundlers.rollup(root, option)).warnings, []);
  await assert.rejects(convert(`#include "fog"\n${FRAGMENT}`), /add its folder with `includeDirs`/);
});
