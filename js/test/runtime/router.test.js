// The router on its own, over programs that the app links itself.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browserSuite } from './browser-suite.js';

const inPage = browserSuite();

test("an app's program draws in one pass with the values, attributes and blocks that it had", async () => {
  const result = await inPage(async () => {
    const { Adopter, FRAGMENT, VERTEX } = await import('/test/runtime/page/adopter.js');
    const app = new Adopter();
    const { gl, router, handle } = app;
    const at = (name) => gl.getUniformLocation(handle, name);
    gl.uniform2f(at('tint[1]'), 0.2, 9);
    gl.uniformMatrix2fv(at('table'), true, [0, 0.4, 0, 0]);
    const flat = app.drawFlat();

    const program = router.programs.get(handle);
    const linked = app.addMultiview();
    const draws = [];
    router.beforeDraw = (...args) => {
      draws.push(args.slice(0, 2).join());
      if (router.bindForDraw().multiview) gl.uniform1f(gl.getUniformLocation(linked, 'extra'), 0.4);
      return args[1] !== gl.LINES;
    };
    const stereo = app.drawStereo(() => {
      gl.uniform1i(at('on'), 1);
      gl.drawArrays(gl.LINES, 0, 3);
      gl.getExtension('WEBGL_multi_draw').multiDrawArraysWEBGL(gl.TRIANGLES, [0], 0, [3], 0, 1);
    });
    const isCurrent = gl.getParameter(gl.CURRENT_PROGRAM) === handle;
    const failed = await Promise.try(() => app.addMultiview('?')).catch((error) => error.message);
    program.setMultiview(null);
    return {
      flat,
      stereo,
      draws,
      isCurrent,
      failed: failed.split('\n')[0],
      flatAgain: app.drawFlat(),
      texts: program.vertex === VERTEX && program.fragment === FRAGMENT,
      table: [...program.uniforms.find(({ name }) => name === 'table').values].map(Math.ceil),
      isReal: at('on') instanceof WebGLUniformLocation,
    };
  });
  assert.deepEqual(result, {
    flat: '51,102,153,0',
    stereo: ['51,102,153,255', '153,102,153,255'],
    draws: ['drawArrays,1', 'multiDrawArraysWEBGL,4', 'drawArrays,4'],
    isCurrent: true,
    failed: 'glsl-multiview: vertex shader did not compile',
    flatAgain: '51,102,153,255',
    texts: true,
    table: [0, 0, 1, 0],
    isReal: true,
  });
});

test('misuse gets the errors and leaves the values that it would without the hooks', async () => {
  const body = async () => {
    const { Adopter } = await import('/test/runtime/page/adopter.js');
    return [false, true].map((adopts) => {
      const app = new Adopter({ adopts });
      const { gl, router, handle } = app;
      const other = app.link();
      const [tint, table, on, image] = ['tint', 'table', 'on', 'image'].map((name) =>
        gl.getUniformLocation(handle, name),
      );
      if (router) app.addMultiview();
      if (router) router.multiview = true;
      const values = () =>
        [tint, table, on, image].map((location) => String(gl.getUniform(handle, location))).join(' ');
      const calls = [
        () => gl.uniform2fv(tint, [1, 2, 3, 4, 5, 6]),
        () => gl.uniform2fv(tint, [7, 8, 9]),
        () => gl.uniform2fv(tint, []),
        () => gl.uniform2fv(tint, [7, 8], 1, 2),
        () => gl.uniform2fv(tint, null),
        () => gl.uniform2fv(tint, '12'),
        () => gl.uniform2i(tint, 7, 8),
        () => gl.uniform3f(tint, 7, 8, 9),
        () => gl.uniform4fv(table, [1, 2, 3, 4]),
        () => gl.uniformMatrix2fv(table, false, new Float32Array(8).fill(1)),
        () => gl.uniform1f(on, 0.5),
        () => gl.uniform1i(image, 1),
        () => gl.uniform1i(image, 1000),
        () => gl.uniform1f(image, 2),
        () => gl.uniform1f(null, 2),
        () => gl.uniform1f({}, 2),
        () => gl.uniform2f(gl.getUniformLocation(other, 'tint'), 7, 8),
        () => gl.getUniform(other, tint),
        () => (gl.useProgram(gl.createProgram()), gl.uniform2f(tint, 3, 3)),
        () => (gl.linkProgram(handle), gl.uniform2f(tint, 7, 8)),
        () => (gl.deleteProgram(handle), [gl.isProgram(handle), gl.getProgramParameter(handle, gl.DELETE_STATUS)]),
        () => (gl.useProgram(null), [gl.isProgram(handle), gl.getParameter(gl.CURRENT_PROGRAM)]),
      ];
      return calls.map((call, i) => {
        let outcome;
        if (i < 20) gl.useProgram(handle);
        try {
          outcome = call();
        } catch (error) {
          outcome = error.name;
        }
        return `${call}: ${outcome} ${gl.getError()} ${i < 19 ? values() : ''}`;
      });
    });
  };
  const [plain, hooked] = await inPage(body, { allowsGlErrors: true });
  assert.deepEqual(hooked, plain);
  assert.match(plain.join(), /TypeError.* 1282 /);
});

test('linking compiles nothing more and asks nothing that waits for the GPU process', async () => {
  const calls = await inPage(async () => {
    const { Adopter } = await import('/test/runtime/page/adopter.js');
    const app = new Adopter();
    app.calls.length = 0;
    app.link();
    return [
      ...new Set(app.calls.filter((name) => name.startsWith('get'))),
      app.calls.filter((name) => /compile|link/.test(name)),
    ];
  });
  assert.deepEqual(calls, ['getShaderSource', 'getAttachedShaders', ['compileShader', 'compileShader', 'linkProgram']]);
});
