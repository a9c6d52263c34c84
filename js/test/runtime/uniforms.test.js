import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ONE_PASS, TWO_PASSES, browserSuite } from './browser-suite.js';

const inPage = browserSuite();

/** Runs in the page: an app whose `glow` differs per eye, which no analysis could know. */
function glowingApp({ App }, shaders, options) {
  const extend = (gl, program, perEye) => {
    const glow = gl.getUniformLocation(program, 'glow');
    return () => perEye((_, eye) => gl.uniform3f(glow, 0.3 * eye, 0, 0));
  };
  const app = new App(shaders, { extend, ...options });
  return { frames: [app.frame(), app.frame()], warnings: app.warnings };
}

test('a uniform that differs per eye and was not split is reported once, with the flag', async () => {
  const { frames, warnings } = await inPage(glowingApp);
  assert.deepEqual(frames[0].shows, [-1, 1]);
  assert.deepEqual(
    warnings.map(({ code, uniform }) => [code, uniform]),
    [['not-split', 'glow']],
  );
  assert.match(warnings[0].message, /"glow" in scene\.vert \+ scene\.frag differs between the eyes.*--per-view glow\./);
});

test('a shader from a plugin or the page is told of the option, and of no flag', async () => {
  const body = `(app, shaders) => (${glowingApp})(app, { ...shaders, 'scene.vert': { ...shaders['scene.vert'], diagnostics: [] } })`;
  assert.match((await inPage(body)).warnings[0].message, /Convert with perView: glow\.$/);
});

test('two passes report it too, and draw it right', async () => {
  const { frames, warnings } = await inPage(glowingApp, { data: { twoPass: true } });
  assert.deepEqual(frames, [TWO_PASSES, TWO_PASSES]);
  assert.deepEqual(
    warnings.map(({ uniform }) => uniform),
    ['glow'],
  );
});

test('the flag that it names cures it', async () => {
  assert.deepEqual(await inPage(glowingApp, { flags: ['--per-view', 'glow'] }), {
    frames: [ONE_PASS, ONE_PASS],
    warnings: [],
  });
});

test('the check can be turned off', async () => {
  assert.deepEqual((await inPage(glowingApp, { data: { check: false } })).warnings, []);
});

test('the check speaks on the console by default', async () => {
  const said = await inPage(({ App, EYES }, shaders) => {
    const said = [];
    console.warn = (text) => said.push(text);
    const { gl, multiview, program } = new App(shaders, { onWarning: undefined });
    const set = (name, value) => gl.uniform1i(gl.getUniformLocation(program, name), value);
    multiview.render(EYES, () => {
      multiview.perEye((_, eye) => set('texture', eye));
      // Set for one eye only, and to the same value for both.
      multiview.perEye((_, eye) => eye === 1 && set('tinted', 0));
      multiview.perEye(() => gl.uniform3f(gl.getUniformLocation(program, 'glow'), NaN, 0, 1));
      gl.uniform3f(gl.getUniformLocation(program, 'cameraPosition'), 0, 0, 0);
      gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
      multiview.perEye(() => {});
    });
    return said;
  });
  const expected = [
    /--per-view texture/,
    /--per-view tinted/,
    /outside perEye.*--shared cameraPosition/,
    /createTarget/,
  ];
  assert.equal(said.length, expected.length, said.join('\n'));
  expected.forEach((pattern, i) => assert.match(said[i], pattern));
});

for (const style of [[], ['--uniform-style', 'array']]) {
  const flags = ['--per-view', 'lights', '--per-view', 'nudges', '--per-view', 'glow', ...style];

  test(`arrays and structs are split by element and field ${style.join(' ')}`, async () => {
    const body = ({ App }, shaders) => {
      const extend = (gl, program, perEye) => {
        const [first, last, strength] = ['nudges[0]', 'nudges[2]', 'lights[0].smooth'].map((name) =>
          gl.getUniformLocation(program, name),
        );
        return () => {
          perEye((_, eye) => gl.uniform2f(last, 0.2 * eye, 0));
          perEye((_, eye) => gl.uniform2fv(first, [0, 0.2 * eye]));
          perEye((_, eye) => gl.uniform1f(strength, 0.6 * eye));
        };
      };
      return [false, true].map((twoPass) => new App(shaders, { extend, twoPass }).frame());
    };
    assert.deepEqual(await inPage(body, { flags }), [ONE_PASS, TWO_PASSES]);
  });

  test(`reflection gives what WebGL1 gave ${style.join(' ')}`, async () => {
    const body = ({ App }, shaders) => {
      const reflect = (gl, program) => {
        const list = (count, get) =>
          Array.from({ length: gl.getProgramParameter(program, count) }, (_, i) => gl[get](program, i));
        const active = [
          ...list(gl.ACTIVE_UNIFORMS, 'getActiveUniform'),
          ...list(gl.ACTIVE_ATTRIBUTES, 'getActiveAttrib'),
        ];
        const names = [
          'nudges',
          'nudges[2]',
          'nudges[3]',
          'lights',
          'lights[2].color',
          'glow[0]',
          'leftGlow',
          'absent',
        ];
        return [
          ...active.map(({ name, size, type }) => `${name} ${size} ${type}`).sort(),
          ...names.filter((name) => gl.getUniformLocation(program, name)),
        ];
      };
      const found = [];
      new App(shaders, { extend: (gl, program) => void found.push(reflect(gl, program)) }).frame();
      return found;
    };
    const [converted, original] = await inPage(body, { flags });
    assert.ok(original.includes('lights[1].smooth 1 5126'));
    assert.deepEqual(converted, original);
  });
}

test('an app that skips a value which has not changed still gives each eye its own', async () => {
  const body = ({ App }, shaders) =>
    [false, true].map((twoPass) => {
      const extend = (gl, program, perEye) => {
        const glow = gl.getUniformLocation(program, 'glow');
        let last;
        const set = (value) => {
          if (value !== last) gl.uniform3f(glow, (last = value), 0, 0);
        };
        return () => {
          perEye((_, eye) => set(eye ? 0.1 : 0.5));
          // Only the left eye's call reaches GL.
          perEye(() => set(0.3));
          // Only the right eye's does.
          perEye((_, eye) => set(eye ? 0.6 : 0.3));
        };
      };
      const app = new App(shaders, { extend, twoPass });
      return [app.frame(), app.frame()];
    });
  assert.deepEqual(await inPage(body, { flags: ['--per-view', 'glow'] }), [
    [ONE_PASS, ONE_PASS],
    [TWO_PASSES, TWO_PASSES],
  ]);
});

test('one perEye call may set the uniforms of several programs', async () => {
  const body = ({ App }, shaders) =>
    [false, true].map((twoPass) => {
      let other = null;
      const extend = (gl, program, perEye) => () =>
        perEye((_, eye) => {
          for (const each of gl === app.gl ? [program, other] : [program]) {
            gl.useProgram(each);
            gl.uniform3f(gl.getUniformLocation(each, 'glow'), each === program ? 0.3 * eye : 1, 0, 0);
          }
        });
      const app = new App(shaders, { extend, twoPass });
      other = app.multiview.createProgram(shaders['scene.vert'], shaders['scene.frag']);
      return app.frame();
    });
  assert.deepEqual(await inPage(body, { flags: ['--per-view', 'glow'] }), [ONE_PASS, TWO_PASSES]);
});

test('stages that disagree on a name both get the value, and hand-written multiview works', async () => {
  const results = await inPage(({ EYES, createCanvas, createMultiview, readPixels }) => {
    const vertex = {
      source: `#define GAIN 1.0\r#version 300 es\r#extension GL_OVR_multiview2:require\rlayout(num_views=2)in;
        uniform float round_; uniform float x[2]; uniform mat2x3 table; layout(std140) uniform Block { float blue; };
        out vec3 v;
        void main() {
          v = vec3(round_ * GAIN, x[gl_ViewID_OVR], blue * table[1][0]);
          gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0);
        }`,
      manifest: { stage: 'vertex', renamed: [{ kind: 'uniform', from: 'round', to: 'round_' }] },
    };
    const fragment = {
      source: `#version 300 es\n#extension GL_OVR_multiview2 : require\n#ifdef NEVER\n#extension GL_EXT_x : enable\n#endif
        precision highp float; uniform float round; in vec3 v; out vec4 color;
        void main() { color = vec4(v.x + round, v.y, v.z * float(gl_ViewID_OVR), 1.0); }`,
      manifest: null,
    };
    const gl = createCanvas().getContext('webgl2');
    const multiview = createMultiview(gl);
    const program = multiview.createProgram(vertex, fragment);
    gl.useProgram(program);
    gl.uniform1f(gl.getUniformLocation(program, 'round'), 0.1);
    gl.uniform1fv(gl.getUniformLocation(program, 'x'), [9, 0.4, 0.6, 9], 1, 2);
    gl.uniformMatrix2x3fv(gl.getUniformLocation(program, 'table'), true, [0, 1, 0, 0, 0, 0]);
    gl.uniformBlockBinding(program, gl.getUniformBlockIndex(program, 'Block'), 2);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 2, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, new Float32Array([0.8, 0, 0, 0]), gl.STATIC_DRAW);
    return [false, true].map((twoPass) => {
      multiview.twoPass = twoPass;
      multiview.render(EYES, () => gl.drawArrays(gl.TRIANGLES, 0, 3));
      return [24, 72].map((x) => readPixels(gl, x, 1, 1).join());
    });
  });
  assert.deepEqual(results, Array(2).fill(['51,102,0,255', '51,153,204,255']));
});

test("the app's own programs pass through the hooks", async () => {
  const pixel = await inPage(({ createCanvas, createMultiview, linkOriginal, readPixels }) => {
    const gl = createCanvas().getContext('webgl2');
    createMultiview(gl);
    const program = linkOriginal(
      gl,
      { original: 'uniform mat2 m; void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = m[1][1]; }' },
      { original: 'uniform lowp vec2 a, b; void main() { gl_FragColor = vec4(a, b); }' },
    );
    gl.useProgram(program);
    gl.uniformMatrix2fv(gl.getUniformLocation(program, 'm'), false, [0, 0, 0, 200]);
    gl.uniform2f(gl.getUniformLocation(program, 'a'), 0.2, 0.4);
    gl.uniform2fv(gl.getUniformLocation(program, 'b'), [0.6, 1]);
    gl.uniform1f(null, 1);
    gl.drawArrays(gl.POINTS, 0, 1);
    return readPixels(gl, 48, 1, 1).join();
  });
  assert.equal(pixel, '51,102,153,255');
});

test('mistakes get a message that says what to do, and the next frame is right', async () => {
  const { messages, frame } = await inPage(({ App, EYES, createCanvas, createMultiview, thrown }, shaders) => {
    const app = new App(shaders);
    const { gl, multiview } = app;
    const { 'scene.vert': vertex, 'scene.frag': fragment } = shaders;
    const withText = (shader, from, to) => ({ ...shader, source: shader.source.replace(from, to) });
    const calls = {
      compile: () => multiview.createProgram(vertex, withText(fragment, 'if (tinted)', 'if (tainted)')),
      link: () => multiview.createProgram(withText(vertex, /shade/g, 'shadow'), fragment),
      unconverted: () => multiview.createProgram({ ...vertex, source: vertex.original }, fragment),
      noEntry: () => multiview.createProgram({ ...vertex, manifest: undefined }, fragment),
      swapped: () => multiview.createProgram(fragment, vertex),
      text: () => multiview.createProgram(vertex.source, fragment.source),
      views: () => multiview.createProgram(withText(vertex, /num_views = 2/, 'num_views = 4'), fragment),
      webgl1: () => createMultiview(createCanvas().getContext('webgl')),
      noViews: () => multiview.render(undefined, app.draw),
      perEyeOutside: () => multiview.perEye(() => {}),
      drawInPerEye: () => multiview.render(EYES, () => multiview.perEye(() => gl.drawArrays(gl.TRIANGLES, 0, 3))),
      nested: () => multiview.render(EYES, () => multiview.render(EYES, app.draw)),
    };
    const messages = Object.fromEntries(Object.entries(calls).map(([name, call]) => [name, thrown(call)]));
    messages.line = fragment.source.split('\n').findIndex((line) => line.includes('if (tinted)')) + 1;
    return { messages, frame: app.frame() };
  });
  const expected = {
    compile: new RegExp(`scene\\.frag:${messages.line}: 'tainted'.*\\n +${messages.line} \\| +if \\(tainted\\)`),
    link: /scene\.vert and scene\.frag did not link\n.*shade/,
    unconverted: /scene\.vert is not GLSL ES 3\.00.*converted/,
    noEntry: /scene\.vert needs its entry from multiview\.json/,
    swapped: /scene\.frag .*vertex/,
    text: /\{ name, source, manifest \}/,
    views: /\{ views: 4 \}/,
    webgl1: /webgl2/,
    noViews: /XRFrame or an array/,
    perEyeOutside: /perEye from the callback of render/,
    drawInPerEye: /may only set uniforms/,
    nested: /its own callback/,
  };
  for (const [name, pattern] of Object.entries(expected))
    assert.match(messages[name], pattern, `${name}: ${messages[name]}`);
  assert.deepEqual(frame, ONE_PASS);
});
