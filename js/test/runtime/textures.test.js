// Textures that differ per eye, on each path.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { runBinary, withFolder } from '../support/convert.js';
import { PACKAGE_ROOT } from '../support/server.js';
import { PATHS, browserSuite } from './browser-suite.js';

const inPage = browserSuite();
const folder = fileURLToPath(new URL('shaders-textures', import.meta.url));

/** Runs in the page. Each way gives each eye's pixel, whose channels are the textures that its three samplers read. */
function bindEachWay({ EYES, createCanvas, createMultiview, readPixels }, shaders, options) {
  const gl = createCanvas().getContext('webgl2');
  const warnings = [];
  const multiview = createMultiview(gl, { ...options, onWarning: ({ uniform }) => warnings.push(uniform) });
  const program = multiview.createProgram(shaders['photo.vert'], shaders['photo.frag']);
  // Texture n is n, and 100 more on its right, which is read only if a sampler object clamps.
  const textures = [0, 1, 2, 3, 4, 5].map((n) => {
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA,
      2,
      1,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      Uint8Array.of(n, 0, 0, 0, n + 100, 0, 0, 0),
    );
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    return gl.getParameter(gl.TEXTURE_BINDING_2D);
  });
  const bind = (unit, n) => (gl.activeTexture(gl.TEXTURE0 + unit), gl.bindTexture(gl.TEXTURE_2D, textures[n]));
  const point = (name, unit) => gl.uniform1i(gl.getUniformLocation(program, name), unit);
  const perEye = (set) => multiview.perEye((_, eye) => set(eye));
  const clamping = gl.createSampler();
  gl.samplerParameteri(clamping, gl.TEXTURE_WRAP_S, gl.CLAMP_TO_EDGE);
  gl.samplerParameteri(clamping, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  let cached;
  const bindUnlessBound = (n) => cached === n || bind(0, (cached = n));
  const ways = {
    oneUnit: () => perEye((eye) => (bind(0, 1 + eye), bind(1, 3 + eye))),
    twoUnits: () => perEye((eye) => point('photo', 3 + eye)),
    both: () => perEye((eye) => (bind(3 + eye, 1 + eye), point('layers[1]', 3 + eye))),
    cachedBinds: () => (perEye(() => bindUnlessBound(4)), perEye((eye) => bindUnlessBound(4 + eye))),
    boundAgain: () => (perEye((eye) => bind(0, 1 + eye)), bind(0, 5)),
    samplerObject: () => (gl.bindSampler(0, clamping), perEye((eye) => bind(0, 1 + eye))),
    // The units that were borrowed for the first draw are as they were for the second.
    nextDraw: () => (ways.oneUnit(), gl.drawArrays(gl.POINTS, 0, 1), point('plain', 3)),
  };
  const draw = (way) => {
    multiview.render(EYES, () => {
      gl.useProgram(program);
      gl.bindSampler(0, null);
      cached = null;
      for (let unit = 0; unit < 6; unit++) bind(unit, unit);
      perEye(() => ['photo', 'layers[1]', 'plain'].forEach(point));
      way();
      gl.drawArrays(gl.POINTS, 0, 1);
    });
    return [24, 72].map((x) => readPixels(gl, x, 1, 1).slice(0, 3).join()).join(' ');
  };
  const notSplit = () => perEye((eye) => bind(2, eye));
  draw(notSplit);
  return {
    path: multiview.path,
    warnings,
    ...Object.fromEntries(Object.entries(ways).map(([name, way]) => [name, draw(way)])),
  };
}

/** Runs in the page. Draws the scene into a target and that through `post`, and does the same for each eye in WebGL1. */
function postProcess({ App, EYES, createCanvas, linkOriginal, readPixels }, shaders, { post, options }) {
  const app = new App(shaders, options);
  const { gl, multiview } = app;
  const drawPost = (gl, program) => {
    gl.useProgram(program);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(-1, -1, 3, -1, -1, 3), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(gl.getAttribLocation(program, 'position'));
    gl.vertexAttribPointer(gl.getAttribLocation(program, 'position'), 2, gl.FLOAT, false, 0, 0);
    gl.uniform2f(gl.getUniformLocation(program, 'texelSize'), 1 / 48, 1 / 48);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  };
  const target = multiview.createTarget();
  multiview.render(EYES, app.draw, target);
  multiview.show(target);
  const scene = app.judge();
  const old = createCanvas(48, 48).getContext('webgl', { antialias: false });
  const expected = [0, 48].map((x) => {
    old.bindTexture(old.TEXTURE_2D, old.createTexture());
    old.texImage2D(old.TEXTURE_2D, 0, old.RGBA, 48, 48, 0, old.RGBA, old.UNSIGNED_BYTE, readPixels(gl, x, 48, 48));
    for (const name of [old.TEXTURE_MIN_FILTER, old.TEXTURE_MAG_FILTER])
      old.texParameteri(old.TEXTURE_2D, name, old.NEAREST);
    for (const name of [old.TEXTURE_WRAP_S, old.TEXTURE_WRAP_T])
      old.texParameteri(old.TEXTURE_2D, name, old.CLAMP_TO_EDGE);
    drawPost(old, linkOriginal(old, ...post));
    return readPixels(old, 0, 48, 48).join();
  });
  const program = multiview.createProgram(...post);
  gl.activeTexture(gl.TEXTURE0);
  gl.bindTexture(gl.TEXTURE_2D_ARRAY, target.colorTextures[0]);
  multiview.render(EYES, () => drawPost(gl, program));
  return { path: multiview.path, scene, post: [0, 48].map((x) => expected.indexOf(readPixels(gl, x, 48, 48).join())) };
}

const post = await withFolder(async (out) => {
  const names = ['post.vert', 'post.frag'];
  const inputs = names.map((name) => join(PACKAGE_ROOT, '../fixtures', name));
  await runBinary(['convert', ...inputs, '--layered', 'scene', '--out', out]);
  const read = (path) => readFile(path, 'utf8');
  const { shaders } = JSON.parse(await read(join(out, 'multiview.json')));
  return Promise.all(
    names.map(async (name, i) => ({
      source: await read(join(out, name)),
      manifest: shaders[name],
      original: await read(inputs[i]),
    })),
  );
});

for (const [path, options] of Object.entries(PATHS)) {
  for (const style of path === 'OVR_multiview2' ? ['pair'] : ['pair', 'array']) {
    test(`a texture bound in perEye reaches its own eye with ${path}, in ${style} style`, async () => {
      assert.deepEqual(await inPage(bindEachWay, { ...options, folder, flags: ['--uniform-style', style] }), {
        path,
        warnings: ['plain'],
        oneUnit: '1,3,2 2,4,2',
        twoUnits: '3,1,2 4,1,2',
        both: '0,1,2 0,2,2',
        cachedBinds: '4,1,2 5,1,2',
        boundAgain: '5,1,2 5,1,2',
        samplerObject: '101,1,2 102,1,2',
        nextDraw: '1,3,3 2,4,3',
      });
    });
  }

  test(`the post fixture, converted with --layered, runs over a target with ${path}`, async () => {
    const result = await inPage(postProcess, { ...options, data: { post, options: options.data } });
    assert.deepEqual(result, { path, scene: [0, 1], post: [0, 1] });
  });
}
