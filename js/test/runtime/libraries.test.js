// Libraries that link their own programs, with the runtime given a converter.
import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { build } from 'esbuild';
import { builtFiles } from '../support/built.js';
import { PACKAGE_ROOT } from '../support/server.js';
import { PATHS, browserSuite } from './browser-suite.js';

const bundled = await mkdtemp(join(tmpdir(), 'glsl-multiview-'));
after(() => rm(bundled, { recursive: true }));

const inPage = browserSuite({
  async mounts() {
    const outfile = join(bundled, 'gl-shader.js');
    await build({ entryPoints: ['gl-shader'], absWorkingDir: PACKAGE_ROOT, outfile, bundle: true, format: 'esm' });
    return { '/': PACKAGE_ROOT, '/dist/': await builtFiles(), '/bundled/': bundled };
  },
});

for (const [library, asWebGL1, path] of [
  ['twgl', false, 'OCULUS_multiview'],
  ['twgl', true, 'OVR_multiview2'],
  ['regl', true, 'OCULUS_multiview'],
  ['regl', true, 'two-pass'],
  ['gl-shader', false, 'OVR_multiview2'],
]) {
  test(`${library} draws both eyes from unconverted shaders, on WebGL${asWebGL1 ? 1 : 2} with ${path}`, async () => {
    const body = async (_app, _shaders, args) => (await import('/test/runtime/page/libraries.js')).drawWith(...args);
    const result = await inPage(body, { ...PATHS[path], data: [library, asWebGL1, PATHS[path].data] });
    const inOnePass = path !== 'two-pass';
    assert.deepEqual(result, {
      frames: Array(2).fill({ shows: [0, 1], draws: inOnePass ? 2 : 4 }),
      // gl-shader links twice.
      split: [...Array(library === 'gl-shader' ? 2 : 1).fill([]), ...(inOnePass ? [['lean', 'picture']] : [])],
      warnings: [],
    });
  });
}

test('what cannot be split is drawn in two passes from that same frame on, until its program is deleted', async () => {
  const body = async ({ EYES, linkOriginal, readPixels }) => {
    const { gl, multiview, warnings } = await (await import('/test/runtime/page/libraries.js')).createConverting();
    // 200 vectors fit once, and not twice.
    const program = linkOriginal(
      gl,
      {
        original:
          'uniform vec4 a[200]; uniform int i; varying vec4 v; void main() { v = a[i]; gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 9.0; }',
      },
      { original: 'varying lowp vec4 v; void main() { gl_FragColor = v; }' },
    );
    multiview.render(EYES, () => {
      gl.useProgram(program);
      multiview.perEye((_, eye) => gl.uniform4f(gl.getUniformLocation(program, 'a'), 1, eye, 0, 1));
      gl.drawArrays(gl.POINTS, 0, 1);
    });
    const pixels = [24, 72].map((x) => readPixels(gl, x, 1, 25).slice(-4).join());
    const paths = [multiview.path];
    gl.deleteProgram(program);
    return { pixels, paths: [...paths, multiview.path], warnings };
  };
  const { warnings, ...result } = await inPage(body, { quest: true });
  assert.deepEqual(result, { pixels: ['255,0,0,255', '255,255,0,255'], paths: ['two-pass', 'OCULUS_multiview'] });
  assert.equal(warnings.length, 1);
  assert.match(warnings[0].message, /program1\.vert.*did not link\n.*uniform vectors[^]*a pass of its own/);
});

test("a faulty program gets the browser's verdict and may be linked again, and ES 3.00 is left alone", async () => {
  const result = await inPage(async () => {
    const { gl, multiview, conversions } = await (await import('/test/runtime/page/libraries.js')).createConverting();
    const program = gl.createProgram();
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type) => gl.createShader(type));
    for (const shader of shaders) gl.attachShader(program, shader);
    const link = (header, body) => {
      [`${header}uniform vec4 flat_; void main() { gl_Position = ${body}; }`, `${header}void main() {}`].forEach(
        (text, i) => {
          gl.shaderSource(shaders[i], text);
          gl.compileShader(shaders[i]);
        },
      );
      gl.linkProgram(program);
      const log = gl.getShaderInfoLog(shaders[0]).slice(0, 21);
      return [
        gl.getShaderParameter(shaders[0], gl.COMPILE_STATUS),
        log,
        gl.getProgramParameter(program, gl.LINK_STATUS),
        conversions.length,
      ];
    };
    return [
      link('', 'flat_'),
      link('', 'absent'),
      link('', 'flat_'),
      link('#version 300 es\n', 'flat_'),
      multiview.path,
    ];
  });
  assert.deepEqual(result, [
    [true, '', true, 1],
    [false, "ERROR: 0:1: 'absent' ", false, 2],
    [true, '', true, 3],
    [true, '', true, 3],
    'OVR_multiview2',
  ]);
});

test('createProgram says why the converter refused a shader', async () => {
  const message = await inPage(async () => {
    const { multiview } = await (await import('/test/runtime/page/libraries.js')).createConverting();
    const converter = await (await import('/dist/browser.js')).loadConverter();
    const texts = ['void main() {\ngl_Position = vec4(gl_MaxVaryingVectors); }', 'void main() {}'];
    const { vertex, fragment } = converter.convertProgram(...texts, { name: 'sky' });
    try {
      multiview.createProgram(vertex, fragment);
    } catch (error) {
      return error.message;
    }
  });
  assert.match(message, /^glsl-multiview: sky\.vert:2: .*`gl_MaxVaryingVectors`/);
});
