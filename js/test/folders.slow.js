// Shaders that an engine completes, taken each way that the messages offer: behind preludes, and through `capture`.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { test } from 'node:test';

import { scratch } from './plugin/harness.js';
import { runBinary } from './support/convert.js';

const THREE = path.dirname(createRequire(import.meta.url).resolve('three-116/package.json'));
const EXAMPLES = path.join(THREE, 'examples/jsm/shaders');
const SLOW = { timeout: 600_000 };

/** What three.js puts in front of a ShaderMaterial's text, but for its macros and helper functions. */
const PRELUDES = {
  'both.glsl': 'precision highp float;\nuniform mat4 viewMatrix;\nuniform vec3 cameraPosition;\n',
  'vertex.glsl': `uniform mat4 modelMatrix, modelViewMatrix, projectionMatrix;
uniform mat3 normalMatrix;
attribute vec3 position, normal;
attribute vec2 uv;\n`,
  'glsl-multiview.toml': 'prelude = "both.glsl"\nvertex-prelude = "vertex.glsl"\n',
};

/** Runs a command that may refuse shaders, and gives its JSON report. */
async function report(cwd, args) {
  const { stdout } = await runBinary([...args, '--format', 'json'], { cwd }).catch((error) => {
    if (error.code !== 1) throw error;
    return error;
  });
  return JSON.parse(stdout);
}

/** For each of the examples' files, the manifest entries of its shaders and how many it has. */
async function convertExamples(t, flags) {
  const root = scratch(t, PRELUDES);
  const { diagnostics } = await report(root, ['convert', '--inline', EXAMPLES, '--out', 'out', ...flags]);
  const { shaders } = JSON.parse(fs.readFileSync(path.join(root, 'out/multiview.json'), 'utf8'));
  const names = fs.readdirSync(EXAMPLES).filter((name) => name.endsWith('.js'));
  return names.map((name) => {
    const read = (folder) => fs.readFileSync(path.join(folder, name), 'utf8');
    const [before, after] = [read(EXAMPLES), read(path.join(root, 'out'))];
    const entries = Object.entries(shaders).filter(([key]) => key.startsWith(`${name}#`));
    return {
      name,
      entries: Object.fromEntries(entries),
      isChanged: before !== after,
      messages: diagnostics.filter(({ file }) => path.basename(file) === name),
      shaderCount: before.match(/^\s*(vertex|fragment)Shader: /gm)?.length ?? 0,
    };
  });
}

test("three.js's example shaders stay as they are without a prelude, with one message each", SLOW, async (t) => {
  const files = await convertExamples(t, ['--no-config']);
  assert.ok(files.length > 50);
  for (const { name, isChanged, messages, shaderCount } of files) {
    assert.deepEqual([name, isChanged, messages.length], [name, false, shaderCount]);
    for (const { help } of messages) assert.match(help, /capture|converted together/, name);
  }
});

test('behind a prelude they convert in whole pairs, with their cameras split', SLOW, async (t) => {
  const files = await convertExamples(t, ['--config', 'glsl-multiview.toml']);
  const entries = Object.assign({}, ...files.map((file) => file.entries));
  const splits = (entry, uniform) => entry.perView.some(({ name }) => name === uniform);
  let programs = 0;
  for (const [key, entry] of Object.entries(entries)) {
    const other = key.replace(/(vertex|fragment)Shader$/, entry.stage === 'vertex' ? 'fragmentShader' : 'vertexShader');
    assert.ok(other !== key && other in entries, `${key} is half of a pair`);
    if (splits(entry, 'projectionMatrix') && splits(entry, 'modelViewMatrix')) programs++;
  }
  t.diagnostic(`${programs} programs`);
  assert.ok(programs >= 49, `${programs} programs`);
});

const PLACE = `varying vec2 at;
void main() { at = uv; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0); }`;

test('verify draws the original behind its preludes too', SLOW, async (t) => {
  const paint = 'varying vec2 at;\nvoid main() { gl_FragColor = vec4(at, fract(cameraPosition.x), 1.0); }';
  const cwd = scratch(t, { ...PRELUDES, 'in/lit.vert': PLACE, 'in/lit.frag': paint });
  await runBinary(['convert', 'in', '--out', 'out'], { cwd });
  for (const flags of [[], ['--converted', 'out']]) {
    const { pairs } = await report(cwd, ['verify', 'in', ...flags]);
    assert.deepEqual(
      pairs.map(({ status }) => status),
      ['passed'],
    );
  }
});

/** An app with each habit that keeps its shaders from being converted where they stand. */
const APP = `
const pieces = { stripes: 'uniform sampler2D map; vec4 stripes(vec2 at) { return texture2D(map, at); }' };
const skyVS = \`${PLACE}\`;
const skyFS = \`varying vec2 at;
#include <stripes>
#pragma style: take vec4 tint
void main() {
  float gain = %gain%; // bright
  float gain = 0.5; // dim
  gl_FragColor = vec4((stripes(at) * tint).rgb * gain, 1.0);
}\`;
const finish = (text) => text
  .replace(/#include <(\\w+)>/, (_, name) => pieces[name])
  .replace(/#pragma style: take (.*)/, 'uniform $1;')
  .replace('%gain%', '0.75')
  .replace(/.*dim/, '');
const gl = document.createElement('canvas').getContext('webgl');
const program = gl.createProgram();
const heads = ${JSON.stringify([PRELUDES['both.glsl'] + PRELUDES['vertex.glsl'], PRELUDES['both.glsl']])};
[skyVS, skyFS].forEach((text, index) => {
  const shader = gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER);
  gl.shaderSource(shader, heads[index] + finish(text));
  gl.compileShader(shader);
  gl.attachShader(program, shader);
});
gl.linkProgram(program);`;

test('the capture command of a message leads to shaders that convert and pass', SLOW, async (t) => {
  const cwd = scratch(t, { 'app/app.js': APP, 'app/index.html': '<script src="app.js"></script>' });
  const { diagnostics, summary } = await report(cwd, ['convert', '--inline', 'app', '--out', 'unused']);
  assert.equal(summary.shaders.converted, 0);
  const commands = new Set(diagnostics.map(({ help }) => /`glsl-multiview (.*?)`/.exec(help)[1]));
  assert.equal(commands.size, 1);
  await runBinary([...commands][0].replace('PAGE.html', 'app/index.html').replace('DIR', 'got').split(' '), { cwd });
  const converted = await report(cwd, ['convert', 'got', '--out', 'out']);
  assert.deepEqual([converted.summary.shaders.converted, converted.diagnostics], [2, []]);
  const { pairs } = await report(cwd, ['verify', 'got']);
  assert.deepEqual(
    pairs.map(({ status }) => status),
    ['passed'],
  );
});
