import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

import { unpack } from '../../src/converter/packed.js';
import { builtConverter, builtFiles } from '../support/built.js';
import { PACKAGE_ROOT } from '../support/server.js';
import { assertSameAsCli } from './parity.js';

const FIXTURES = path.join(PACKAGE_ROOT, '../fixtures');
const VERTEX = 'attribute vec4 position;\nuniform mat4 mvp;\nvoid main() { gl_Position = mvp * position; }\n';
const FRAGMENT = 'precision mediump float;\nuniform vec4 tint;\nvoid main() { gl_FragColor = tint; }\n';
/** As in src/limits.rs, less what the rest of the shader takes. */
const [DEPTH, NESTING] = [990, 254];

const converter = await builtConverter();
const inMain = (statements) => `uniform float u;\nvoid main() {\n${statements}\n}\n`;
const vertex = (text, options) => converter.convert(text, { stage: 'vertex', ...options });
const errorOf = ({ source, diagnostics: [first] }) => source ?? `${first.code}: ${first.message}`;

for (const [flags, options] of [
  ['--views 2', {}],
  ['--views 1', { views: 1 }],
  ['--views 4 --extension GL_OVR_multiview', { views: 4, extension: 'GL_OVR_multiview' }],
  ['--uniform-style array --strict', { uniformStyle: 'array', strict: true }],
  ['--single-view *', { singleView: true }],
  [
    '--shared projectionMat -D USE_FOG -D N=2',
    { shared: 'projectionMat', defines: { USE_FOG: true, N: 2, NO: false } },
  ],
]) {
  test(`the fixtures convert as they do with ${flags}`, async () => {
    assert.ok((await assertSameAsCli(FIXTURES, flags.split(' '), options)).converted >= 10);
  });
}

test('a uniform that is named is split in both stages', () => {
  const program = converter.convertProgram(`uniform mediump vec4 tint;\n${VERTEX}`, FRAGMENT, { perView: ['tint'] });
  for (const { manifest } of Object.values(program))
    assert.deepEqual(manifest.perView[0].views, ['leftTint', 'rightTint']);
});

test("the host's macros may be a list or a table", () => {
  const text = 'uniform mat4 mvp;\nvoid main() { gl_Position = mvp * BEGIN 1.0); }';
  assert.equal(vertex(text).source, null);
  assert.match(vertex(text, { defines: ['BEGIN=vec4('] }).source, /leftMvp/);
  assert.match(vertex(text, { defines: { BEGIN: 'vec4(' } }).source, /leftMvp/);
});

test('preludes are given as text, and each stage holds its own', () => {
  const options = {
    prelude: 'precision highp float;',
    vertexPrelude: 'uniform mat4 mvp;',
    fragmentPrelude: 'uniform vec4 tint;',
  };
  const bodies = ['void main() { gl_Position = mvp[0]; }', 'void main() { gl_FragColor = tint; }'];
  const { vertex, fragment } = converter.convertProgram(...bodies, options);
  assert.match(vertex.source, /^#version [^]*precision highp float;[^]*uniform mat4 leftMvp;/);
  assert.match(fragment.source, /^#version [^]*precision highp float;[^]*uniform vec4 tint;/);
  assert.doesNotMatch(vertex.source, /tint/);
  const [broken] = converter.convert(FRAGMENT, { prelude: '\nfloat +;' }).diagnostics;
  assert.deepEqual([broken.file, broken.line], ['prelude', 2]);
});

test('a broken shader is refused alone, at its place', () => {
  const program = converter.convertProgram(VERTEX, '// é頂\nvoid main() { /* é */ 1 +; }', { name: 'sky' });
  assert.match(program.vertex.source, /^#version 300 es\n/);
  const { source, manifest, diagnostics } = program.fragment;
  assert.deepEqual([source, manifest], [null, null]);
  assert.deepEqual(
    diagnostics.map(({ file, line, column, code }) => [file, line, column, code]),
    [['sky.frag', 2, 26, 'syntax']],
  );
});

test('a byte-order mark goes, and any other character stays in its comment', () => {
  assert.match(
    vertex(`\ufeff// é 頂 😀 "\\" \ud800\n${VERTEX}`).source,
    /^#version [^\ufeff]*\/\/ é 頂 😀 "\\" \ufffd\n/,
  );
});

test('a wrong option refuses the shader and says why', () => {
  assert.match(errorOf(vertex(VERTEX, { perview: 'a' })), /^config: .*`perview`.*`perView`/);
  assert.match(errorOf(vertex(VERTEX, { views: 5 })), /^config: 5 views/);
  assert.match(errorOf(vertex(VERTEX, { stage: 'compute' })), /^config: .*`compute`/);
  assert.match(errorOf(vertex(VERTEX, { defines: ['1A'] })), /^config: .*not a macro name/);
  assert.match(errorOf(vertex(VERTEX, { perView: 'mvp', shared: 'mvp' })), /^config: .*`mvp`/);
  assert.throws(() => converter.convertProgram(VERTEX, undefined), /shader\.frag must be a string/);
});

test('input past a limit is refused', () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} M${n}\n`).join('');
  for (const statements of [
    `#define M0 u;\n${doubling}M40`,
    `#define I(x) x\n${'I('.repeat(1000)}u${')'.repeat(1000)};`,
    '('.repeat(100_000),
    `u${'+u'.repeat(100_000)};`,
    '#if A\n'.repeat(100_000),
    ' '.repeat(4 << 20),
  ]) {
    assert.match(errorOf(vertex(inMain(statements))), /^limit: /);
  }
});

test('input just inside the limits converts', () => {
  for (const statements of [
    `float x = u${'+u'.repeat(DEPTH)};`,
    `float x; ${'x = '.repeat(DEPTH)}u;`,
    `${'if (true) '.repeat(DEPTH)};`,
    `float x = ${'sin('.repeat(NESTING)}u${')'.repeat(NESTING)};`,
    `#define I(x) x\n${'I('.repeat(NESTING)}u${')'.repeat(NESTING)};`,
    '{'.repeat(NESTING) + '}'.repeat(NESTING),
  ]) {
    assert.match(errorOf(vertex(inMain(statements))), /^#version 300 es/);
  }
});

test('a shader that makes it trap is refused alone, and the next one converts', async () => {
  // With a small stack, a deep shader overflows it inside the wasm.
  const script = `
    const { loadConverter } = await import(process.argv[1]);
    const [converter, [, , vertex, fragment, deep]] = [await loadConverter(), process.argv];
    const programs = [converter.convertProgram(vertex, deep), converter.convertProgram(vertex, fragment)];
    console.log(JSON.stringify(programs));`;
  const browserJs = pathToFileURL(path.join(await builtFiles(), 'browser.js')).href;
  const deep = `void main() { float x; ${'x = '.repeat(DEPTH)}1.0; }`;
  const args = ['--stack-size=100', '--input-type=module', '--eval', script, browserJs, VERTEX, FRAGMENT, deep];
  const [trapped, next] = JSON.parse(execFileSync(process.execPath, args, { timeout: 120_000 }));
  assert.match(errorOf(trapped.fragment), /^internal: .*stack/);
  assert.deepEqual(next, converter.convertProgram(VERTEX, FRAGMENT));
  assert.deepEqual(trapped.vertex, next.vertex);
});

test('converter.wasm is valid wasm, and holds a module that imports nothing', async () => {
  const packed = fs.readFileSync(path.join(await builtFiles(), 'converter.wasm'));
  assert.equal(WebAssembly.Module.customSections(new WebAssembly.Module(packed), 'zstd').length, 1);
  const module = new WebAssembly.Module(unpack(packed));
  assert.ok(WebAssembly.Module.exports(module).some(({ name }) => name === 'answer'));
  assert.deepEqual(WebAssembly.Module.imports(module), []);
});

test("a message in the page names the page's options, and they work", () => {
  const [missing] = converter.convert(`#include "fog"\n${FRAGMENT}`).diagnostics;
  assert.equal(missing.help, "replace the line with that file's text");
  const quad = 'attribute vec4 p; void main() { gl_Position = p; }';
  const step = 'precision highp float; uniform sampler2D old; void main() { gl_FragColor = texture2D(old, gl_FragCoord.xy); }';
  const messages = (options) => converter.convertProgram(quad, step, options).fragment.diagnostics;
  const options = [...messages()[0].help.matchAll(/`(\w+): (.*?)`/g)].map(([, key, value]) => ({ [key]: JSON.parse(value) }));
  assert.deepEqual(options.flatMap(Object.keys), ['singleView', 'layered', 'perView', 'shared']);
  for (const option of options) assert.deepEqual(messages(option), []);
});
