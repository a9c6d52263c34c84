import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';

import glslify from 'glslify';
import viteGlsl from 'vite-plugin-glsl';

import { convert } from 'glsl-multiview';

import { findBinary } from '../../src/node/binary.js';
import { createSelection } from '../../src/plugin/selection.js';
import * as bundlers from './bundlers.js';
import { FRAGMENT, VERTEX, scratch } from './harness.js';

const run = ({ code }) => import(`data:text/javascript,${encodeURIComponent(code)}`);
const REEXPORT = "export { default as text, manifest } from './a.frag';";
const BROKEN = 'precision mediump float;\n/* two\n   lines */\nvoid main() {\n  gl_FragColor = missing;\n}\n';

for (const [name, bundle] of Object.entries(bundlers)) {
  test(`${name}: an import gives what the CLI writes`, async (t) => {
    const root = scratch(t, {
      'glsl-multiview.toml': 'uniform-style = "array"\n',
      'a.vert': VERTEX.replace('void', 'uniform mediump vec4 k; // multiview: per-view\nvoid'),
      'a.frag': Buffer.from(
        '\ufeffprecision mediump float;\nuniform vec4 k, j;\nvoid main() { gl_FragColor = k + j; }',
        'utf16le',
      ),
      'main.js': REEXPORT,
    });
    const { text, manifest } = await run(await bundle(root, { perView: ['j'] }));
    execFileSync(findBinary(), ['convert', '.', '--out', 'out', '--per-view', 'j'], { cwd: root, stdio: 'pipe' });
    const written = (file) => fs.readFileSync(path.join(root, 'out', file), 'utf8');
    assert.equal(text, written('a.frag'));
    assert.deepEqual(manifest, JSON.parse(written('multiview.json')).shaders['a.frag']);
    assert.deepEqual(
      manifest.perView.map(({ views }) => views[1]),
      ['k[1]', 'j[1]'],
    );
  });

  test(`${name}: includes are inlined and watched, and warnings arrive`, async (t) => {
    const root = scratch(t, {
      'lib/paint.glsl': 'uniform sampler2D texture;\nvec4 paint() { return texture2D(texture, vec2(0.5)); }\n',
      'a.frag': FRAGMENT.replace('void', '#include "lib/paint.glsl"\nvoid').replace('vec4(1.0)', 'paint()'),
      'main.js': REEXPORT,
    });
    const result = await bundle(root);
    const { text } = await run(result);
    assert.match(text, /vec4 paint\(\) \{ return texture\(/);
    assert.doesNotMatch(text, /#include/);
    assert.match(result.warnings.join('\n'), /\[renamed\]/);
    if (name === 'rollup' || name === 'webpack') assert.ok(result.watched.includes(path.join(root, 'lib/paint.glsl')));
  });

  test(`${name}: an error has its file, line and column`, async (t) => {
    const root = scratch(t, { 'a.frag': BROKEN, 'main.js': REEXPORT });
    await assert.rejects(bundle(root), /a\.frag:5:1[78]: .*missing/);
  });

  test(`${name}: shaders inside JS are converted, unless that is turned off`, async (t) => {
    const root = scratch(t, {
      'tint.glsl': 'vec4 tint() { return vec4(0.5); }\n',
      'shaders.js': `// 😀\nconst n = Math.max(1, 2);\nexport const vs = \`${VERTEX}\`;
        export const fs = \`${FRAGMENT.replace('void', '#define N ${n}\n#include "tint.glsl"\nvoid')}\`;`,
      'main.js': "export * from './shaders.js'; export { default as entries } from './shaders.js?multiview';",
      'plain/main.js': "export * from '../shaders.js';",
    });
    const { vs, fs, entries } = await run(await bundle(root));
    const alone = await convert(VERTEX);
    assert.equal(vs, alone.text);
    assert.match(fs, /^#version 300 es\n.*#define N 2\nvec4 tint/s);
    assert.deepEqual([Object.keys(entries).sort(), entries.vs], [['fs', 'vs'], alone.manifest]);
    assert.equal((await run(await bundle(path.join(root, 'plain'), { inline: false }))).vs, VERTEX);
  });

  test(`${name}: a pair in two files is converted in both or in neither`, async (t) => {
    const files = (fragment) => ({
      'sky.vert.js': `export default \`${VERTEX}\`;`,
      'sky.frag.js': `const lights = String(''); export default \`${fragment}\`;`,
      'main.js': "export { default as vs } from './sky.vert.js'; export { default as fs } from './sky.frag.js';",
    });
    const whole = await run(await bundle(scratch(t, files(FRAGMENT))));
    for (const text of [whole.vs, whole.fs]) assert.match(text, /^#version 300 es/);
    const root = scratch(t, files('${lights}' + FRAGMENT));
    const result = await bundle(root);
    assert.deepEqual({ ...(await run(result)) }, { vs: VERTEX, fs: FRAGMENT });
    assert.match(result.warnings.join('\n'), /left alone too, so that it still links with .*sky\.frag\.js/);
  });

  test(`${name}: preludes go in front of shader files and of shaders inside JS`, async (t) => {
    const [inputs, main] = VERTEX.split(/(?=void)/);
    const [precision, paint] = FRAGMENT.split(/(?=void)/);
    const root = scratch(t, {
      'host/inputs.txt': inputs,
      'host/precision.txt': precision,
      'a.frag': paint,
      'main.js': `${REEXPORT} export const vs = \`${main}\`;`,
    });
    const [vertexPrelude, fragmentPrelude] = ['inputs', 'precision'].map((it) => path.join(root, `host/${it}.txt`));
    const result = await bundle(root, { vertexPrelude, fragmentPrelude: [fragmentPrelude] });
    const { vs, text } = await run(result);
    assert.deepEqual([vs, text], [(await convert(VERTEX)).text, (await convert(FRAGMENT)).text]);
    assert.equal((await convert(main, { prelude: vertexPrelude })).text, vs);
    if (result.watched) assert.ok([vertexPrelude, fragmentPrelude].every((file) => result.watched.includes(file)));
  });
}

test('vite: ?raw is converted and ?url is not', async (t) => {
  const main = "export { default as raw } from './a.frag?raw'; export { default as url } from './a.frag?url';";
  const { raw, url } = await run(await bundlers.vite(scratch(t, { 'a.frag': FRAGMENT, 'main.js': main })));
  assert.equal(raw, (await convert(FRAGMENT)).text);
  assert.equal(await (await fetch(url)).text(), FRAGMENT);
});

test('vite: it follows vite-plugin-glsl, and errors keep the line of the file', async (t) => {
  const build = (files) =>
    bundlers.vite(scratch(t, { ...files, 'main.js': REEXPORT }), {}, { plugins: [viteGlsl()], sourcemap: true });
  const { text, manifest } = await run(
    await build({ 'uv.glsl': 'varying vec2 uv; // gone', 'a.frag': FRAGMENT.replace('void', '#include uv;\nvoid') }),
  );
  assert.match(text, /^#version 300 es\n.*\nin vec2 uv;\s*\n/s);
  assert.equal(manifest.stage, 'fragment');
  await assert.rejects(build({ 'a.frag': BROKEN }), /a\.frag:5:18: /);
});

test('it follows glslify in each way that a bundler has', async (t) => {
  const root = scratch(t, {
    'paint.glsl': 'vec4 f(sampler2D s) { return texture2D(s, vec2(0.5)); }\n#pragma glslify: export(f)\n',
    'a.frag': FRAGMENT.replace(
      'void',
      '#pragma glslify: paint = require(./paint.glsl)\nuniform sampler2D map;\nvoid',
    ).replace('vec4(1.0)', 'paint(map)'),
    'main.js': REEXPORT,
    'loader.cjs': `module.exports = (text) => require(${JSON.stringify(createRequire(import.meta.url).resolve('glslify'))}).compile(text, { basedir: __dirname });`,
  });
  const compile = (text) => glslify.compile(text, { basedir: root });
  const transform = (text, id) =>
    id.endsWith('.frag') ? { code: `export default ${JSON.stringify(compile(text))}`, map: null } : null;
  for (const result of [
    await bundlers.rollup(root, {}, { plugins: [{ name: 'glslify', transform }] }),
    await bundlers.webpack(
      root,
      {},
      { rules: [{ test: /\.frag$/, type: 'asset/source', use: path.join(root, 'loader.cjs') }] },
    ),
    await bundlers.esbuild(root, { preprocess: compile }),
  ]) {
    assert.match((await run(result)).text, /^#version 300 es\n.*#define GLSLIFY 1.*return texture\(s/s);
  }
});

test('code after a shader maps back to its line', async (t) => {
  const main = `export const vs = \`${VERTEX}\`;\nexport const after = 1;\n`;
  const { code, map } = await bundlers.rollup(scratch(t, { 'main.js': main }));
  const lineOf = (text) => text.split('\n').findIndex((line) => line.includes('after = 1'));
  assert.notEqual(lineOf(code), lineOf(main));
  assert.equal(new SourceMap(map).findEntry(lineOf(code), 6).originalLine, lineOf(main));
});

test("esbuild: a host keeps the project's loader", async (t) => {
  const root = scratch(t, {
    'main.js': `export * from './typed.ts'; const h = (_, { vs }) => vs; export const vs = <a vs={\`${VERTEX}\`} />;`,
    'typed.ts': `export const fs: string = \`${FRAGMENT}\`;`,
  });
  const { vs, fs } = await run(await bundlers.esbuild(root, {}, { loader: { '.js': 'jsx' }, jsxFactory: 'h' }));
  for (const text of [vs, fs]) assert.match(text, /^#version 300 es/);
});

test("the config's exclude spares the shaders inside a file", async (t) => {
  const root = scratch(t, {
    'glsl-multiview.toml': 'exclude = ["vendor"]\n',
    'vendor/engine.js': `export const vs = \`${VERTEX}\`;`,
    'main.js': "export * from './vendor/engine.js';",
  });
  assert.equal((await run(await bundlers.rollup(root))).vs, VERTEX);
});

test('a misspelt option is an error that names it', async (t) => {
  await assert.rejects(bundlers.rollup(scratch(t, { 'a.frag': FRAGMENT, 'main.js': REEXPORT }), { view: 1 }), /`view`/);
});

test('require() gives the plugin itself', () => {
  assert.equal(typeof createRequire(import.meta.url)('glsl-multiview/webpack')().apply, 'function');
});

test('include and exclude choose the files', () => {
  for (const [include, exclude, file, kind] of [
    [undefined, undefined, 'app/a.VERT', 'shader'],
    [undefined, undefined, 'node_modules/x/a.glsl', 'shader'],
    [undefined, undefined, 'app/a.tsx', 'host'],
    [undefined, undefined, 'node_modules/x/a.js', undefined],
    ['node_modules/x', undefined, 'node_modules/x/a.js', 'host'],
    ['app/**', undefined, 'app/a.css', undefined],
    ['./app/**', undefined, 'app/.b/a.frag', 'shader'],
    ['app/**', undefined, 'lib/a.frag', undefined],
    ['**/*.{shader,vert}', undefined, '../../lib/a.shader', 'shader'],
    [/\.txt$/g, undefined, 'a.txt', 'shader'],
    [undefined, 'vendor', 'app/vendor/three.js', undefined],
    [undefined, ['*.frag'], 'app/a.frag', undefined],
    [undefined, path.resolve('app/*.frag'), 'app/a.frag', undefined],
  ]) {
    assert.equal(createSelection(include, exclude)(path.resolve(file)), kind, `${include} ${exclude} ${file}`);
  }
});
