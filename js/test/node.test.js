import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

import { ConversionError, convert } from 'glsl-multiview';

import { findBinary } from '../src/node/binary.js';
import { FRAGMENT, VERTEX, scratch } from './plugin/harness.js';

const BINARY = findBinary();
const COMMAND = fileURLToPath(new URL('../bin/glsl-multiview.js', import.meta.url));

function node(args, env) {
  return spawnSync(process.execPath, args, { env: { ...process.env, ...env }, encoding: 'utf8', timeout: 120_000 });
}

/** Runs a script that has `convert` and `VERTEX`, in a Node of its own that must end by itself. */
function script(body, env) {
  const head = `import { convert } from '${import.meta.resolve('glsl-multiview')}'; const VERTEX = ${JSON.stringify(VERTEX)};`;
  return node(['--input-type=module', '--eval', head + body], env);
}

function executable(t, text) {
  const file = path.join(scratch(t), 'glsl-multiview');
  fs.writeFileSync(file, text, { mode: 0o755 });
  return file;
}

test('convert gives the text and the entry', async () => {
  const { text, manifest, diagnostics } = await convert(VERTEX, { extension: 'GL_OVR_multiview' });
  assert.match(text, /^#version 300 es\n#extension GL_OVR_multiview : require\n/);
  assert.deepEqual(manifest.perView[0].views, ['leftProjectionMatrix', 'rightProjectionMatrix']);
  assert.deepEqual(diagnostics.map(({ code }) => code), ['extension-name']);
});

test('a file name gives includes, and shaders inside a page', async (t) => {
  const folder = scratch(t, { 'head.glsl': 'attribute vec2 uv;\n' });
  const { text, dependencies } = await convert(`#include "head.glsl"\n${VERTEX}`, {
    filename: path.join(folder, 'a.vert'),
  });
  assert.match(text, /\nin vec2 uv;/);
  assert.deepEqual(dependencies, [path.join(folder, 'head.glsl')]);
  const page = await convert(`<script type="x-shader/x-fragment" id="fs">${FRAGMENT}</script>`, { filename: 'a.html' });
  assert.equal(page.shaders.fs.stage, 'fragment');
});

test('a refusal rejects with its place', async () => {
  const error = await convert('void main() {\n\tgl_Position = missing;\n}', { filename: 'a.vert' }).catch((it) => it);
  assert.ok(error instanceof ConversionError);
  assert.match(error.message, /^a\.vert:2:16: /);
  const [{ code, file, frame }] = error.diagnostics;
  assert.deepEqual([code, file], ['undeclared-name', path.resolve('a.vert')]);
  assert.equal(frame.split('\n')[1].trim().slice(-8), ' ^^^^^^^');
});

test('bad arguments are refused and the next call works', async () => {
  await assert.rejects(convert(Buffer.from(VERTEX)), TypeError);
  await assert.rejects(convert(VERTEX, { views: 9 }), /views must be/);
  await assert.rejects(convert(VERTEX, { perview: ['a'] }), /unknown field `perview`/);
  await assert.rejects(convert(VERTEX, { perView: ['\ud800'], views: 'two' }), ConversionError);
  assert.match((await convert(`// \ud800\n${VERTEX}`)).text, /^#version 300 es/);
});

test('replies find their requests, small and large', async () => {
  const comments = Array.from({ length: 40 }, (_, index) => `// ${index} ${'é'.repeat(index % 10 ? 1 : 100_000)}\n`);
  const results = await Promise.all(comments.map((comment) => convert(comment + FRAGMENT)));
  results.forEach(({ text }, index) => assert.ok(text.includes(comments[index])));
});

test('one process serves all, is started again when it dies, and lets Node end', (t) => {
  const binary = executable(t, `#!/bin/sh\necho $$ >> "$0.pids"\nexec "${BINARY}" "$@"\n`);
  const { status, stdout, stderr } = script(
    `const pids = async () => (await import('node:fs')).readFileSync(${JSON.stringify(`${binary}.pids`)}, 'utf8').trim().split('\\n');
    await Promise.all([convert(VERTEX), convert(VERTEX)]);
    await convert(VERTEX);
    const before = await pids();
    process.kill(Number(before[0]), 'SIGKILL');
    const results = await Promise.all([convert(VERTEX), convert(VERTEX)]);
    console.log(before.length, (await pids()).length, results[1].manifest.stage);`,
    { GLSL_MULTIVIEW_BINARY: binary },
  );
  assert.deepEqual([status, stdout, stderr], [0, '1 2 vertex\n', '']);
});

test('a binary that cannot serve is named with the reason', (t) => {
  const greeting = (protocol) => `#!/bin/sh\nprintf '\\040\\0\\0\\0{"protocol":${protocol},"version":"9.0.0"}'\n`;
  for (const [text, reason] of [
    [`${greeting(7)}exec cat > /dev/null`, /version 9\.0\.0, with protocol 7/],
    ['#!/bin/sh\necho Usage: something else\nexec cat > /dev/null', /some other program/],
    ['#!/bin/sh\necho no such command >&2; exit 2', /exit code 2\nno such command/],
    [
      `${greeting(1)}echo out of memory >&2; exit 3`,
      /could not convert this: it ended with exit code 3\nout of memory/,
    ],
  ]) {
    const env = { GLSL_MULTIVIEW_BINARY: executable(t, text) };
    const { status, stdout } = script('await convert(VERTEX).catch((error) => console.log(error.message));', env);
    assert.equal(status, 0);
    assert.match(stdout, reason);
  }
});

test('the command passes on arguments and the exit code', () => {
  assert.match(node([COMMAND, '--version']).stdout, /^glsl-multiview \d/);
  assert.equal(node([COMMAND, '--no-such-flag']).status, 2);
});

test('the command looks on PATH, past its own shim, and else says what to install', (t) => {
  const [shims, natives] = [scratch(t), scratch(t)];
  fs.symlinkSync(COMMAND, path.join(shims, 'glsl-multiview'));
  fs.symlinkSync(BINARY, path.join(natives, 'glsl-multiview'));
  const withPath = (...folders) =>
    node([COMMAND, '--version'], { GLSL_MULTIVIEW_BINARY: '', PATH: folders.join(path.delimiter) });
  assert.match(withPath(shims, natives).stdout, /^glsl-multiview \d/);
  const { status, stderr } = withPath(shims);
  assert.equal(status, 2);
  assert.match(stderr, new RegExp(`install the package @glsl-multiview/${process.platform}-${process.arch}`));
  assert.match(
    node([COMMAND], { GLSL_MULTIVIEW_BINARY: shims }).stderr,
    /GLSL_MULTIVIEW_BINARY is .* not an executable/,
  );
});
