// What `createProgram` returns is a real program, and links wherever the original did.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';
import { ONE_PASS, browserSuite } from './browser-suite.js';

const inPage = browserSuite();

test('twgl.js reflects on it and sets its uniforms by the original names', async () => {
  const result = await inPage(
    async ({ App }, shaders) => {
      const twgl = await import('/node_modules/twgl.js/dist/7.x/twgl-full.module.js');
      const names = [];
      const extend = (gl, program, perEye) => {
        const info = twgl.createProgramInfoFromProgram(gl, program);
        names.push([...Object.keys(info.uniformSetters), ...Object.keys(info.attribSetters)].sort());
        return () => perEye((_, eye) => twgl.setUniforms(info, { glow: [0.3 * eye, 0, 0], lights: [{ smooth: 0.1 }] }));
      };
      return { frame: new App(shaders, { extend }).frame(), names };
    },
    { flags: ['--per-view', 'glow'] },
  );
  assert.deepEqual(result.frame, ONE_PASS);
  assert.deepEqual(result.names[0], result.names[1]);
});

test('every call that takes a program answers as it does for the original, also after linkProgram', async () => {
  const [converted, original] = await inPage(
    ({ App, linkOriginal, createCanvas }, shaders) => {
      const app = new App(shaders);
      const plain = createCanvas().getContext('webgl2');
      return [
        [app.gl, app.program],
        [plain, linkOriginal(plain, shaders['scene.vert'], shaders['scene.frag'])],
      ].map(([gl, program]) => {
        const at = (name) => gl.getUniformLocation(program, name);
        const value = (name) => ((is) => `${is.constructor.name} ${is}`)(gl.getUniform(program, at(name)));
        gl.useProgram(program);
        gl.uniform3f(at('cameraPosition'), 1, 2, 3);
        gl.uniform2f(at('nudges[2]'), 4, 5);
        gl.uniform1i(at('tinted'), 7);
        gl.uniform1i(at('texture'), 2);
        const values = ['cameraPosition', 'nudges[2]', 'tinted', 'texture'].map(value);
        const indices = gl.getUniformIndices(program, ['nudges', 'cameraPosition', 'lights[1].smooth']);
        gl.validateProgram(program);
        const answers = [
          program instanceof WebGLProgram && at('texture') instanceof WebGLUniformLocation && gl.isProgram(program),
          gl.getParameter(gl.CURRENT_PROGRAM) === program,
          gl.getAttachedShaders(program).length,
          gl.getUniformIndices(program, ['leftCameraPosition']),
          indices.map((index) => gl.getActiveUniform(program, index).name),
          [gl.UNIFORM_TYPE, gl.UNIFORM_SIZE].map((name) => gl.getActiveUniforms(program, indices, name)),
          [gl.LINK_STATUS, gl.VALIDATE_STATUS, gl.ACTIVE_UNIFORMS].map((name) => gl.getProgramParameter(program, name)),
          gl.getFragDataLocation(program, 'absent'),
        ];
        gl.bindAttribLocation(program, 7, 'centroid');
        gl.linkProgram(program);
        const relinked = [gl.getAttribLocation(program, 'centroid'), value('cameraPosition')];
        if (gl === app.gl) app.createScene();
        const shows = gl === app.gl ? app.frame().shows : [0, 1];
        gl.deleteProgram(program);
        gl.useProgram(null);
        return { values, answers, relinked, shows, isLeft: gl.isProgram(program) };
      });
    },
    { flags: ['--uniform-style', 'array'] },
  );
  assert.deepEqual(converted, original);
  assert.deepEqual(original.relinked, [7, 'Float32Array 0,0,0']);
});

for (const style of ['pair', 'array']) {
  test(`a shader that fills the uniform budget draws in two passes, and says why, in ${style} style`, async () => {
    const body = ({ EYES, createCanvas, createMultiview, readPixels }, shaders) =>
      [true, false].map((twoPass) => {
        const gl = createCanvas().getContext('webgl2');
        const warnings = [];
        const multiview = createMultiview(gl, { twoPass, onWarning: ({ code }) => warnings.push(code) });
        const program = multiview.createProgram(shaders['skin.vert'], shaders['skin.frag']);
        const at = (name) => gl.getUniformLocation(program, name);
        multiview.render(EYES, () => {
          gl.useProgram(program);
          multiview.perEye(({ projectionMatrix, transform }, eye) => {
            gl.uniformMatrix4fv(at('projectionMatrix'), false, projectionMatrix);
            gl.uniformMatrix4fv(at('modelViewMatrix'), false, transform.inverse.matrix);
            gl.uniformMatrix4fv(at('bones'), false, EYES[0].transform.inverse.matrix);
            gl.uniform4f(at('eyeTints'), 1, eye, 0, 1);
          });
          gl.drawArrays(gl.POINTS, 0, 1);
        });
        return [multiview.path, ...[24, 72].map((x) => readPixels(gl, x, 1, 1).join()), ...warnings];
      });
    const folder = fileURLToPath(new URL('shaders-budget', import.meta.url));
    const flags = ['--per-view', 'eyeTints', '--uniform-style', style];
    const drawn = ['two-pass', '255,0,0,255', '255,255,0,255'];
    assert.deepEqual(await inPage(body, { folder, flags, quest: true }), [drawn, [...drawn, 'two-pass']]);
  });
}
