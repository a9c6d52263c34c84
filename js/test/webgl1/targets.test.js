// Float, luminance and depth images as sources and targets. Each test runs on a plain WebGL1 context too.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browserSuite } from './browser-suite.js';

const { inPage, onBoth } = browserSuite();
const [COMPLETE, INCOMPLETE, INVALID_FRAMEBUFFER_OPERATION] = [36053, 36054, 1286];

test('a copy from each kind of target into each format gives the pixels or the error of a plain context', async () => {
  const [plain, ours] = await inPage(({ createWebGL1, getConverter }, { newContext, texture, target, shade, cover, pixel }) =>
    [newContext(), createWebGL1(newContext('webgl2'), getConverter)].map((gl) => {
      gl.getExtension('OES_texture_float');
      const types = { float: gl.FLOAT, half: gl.getExtension('OES_texture_half_float').HALF_FLOAT_OES, byte: gl.UNSIGNED_BYTE };
      const paint = shade(gl, 'void main() { gl_FragColor = vec4(2.0, uv.y, -0.5, 0.25 + uv.x); }');
      const look = shade(gl, 'uniform sampler2D map; void main() { gl_FragColor = texture2D(map, uv) * 0.2 + 0.2; }');
      const results = {};
      gl.pixelStorei(gl.UNPACK_FLIP_Y_WEBGL, true);
      for (const [from, fromType] of ['RGBA', 'RGB'].flatMap((format) => Object.keys(types).map((type) => [format, type]))) {
        target(gl, { [gl.COLOR_ATTACHMENT0]: texture(gl, gl[from], types[fromType]) });
        const source = gl.getParameter(gl.FRAMEBUFFER_BINDING);
        gl.useProgram(paint);
        cover(gl);
        gl.useProgram(look);
        for (const to of ['RGBA', 'RGB', 'LUMINANCE', 'LUMINANCE_ALPHA', 'ALPHA']) {
          for (const type of [...Object.keys(types), 'new']) {
            gl.bindFramebuffer(gl.FRAMEBUFFER, source);
            texture(gl, gl[to], types[type] ?? gl.FLOAT);
            if (type === 'new') gl.copyTexImage2D(gl.TEXTURE_2D, 0, gl[to], 1, 1, 3, 3, 0);
            else gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 1, 0, 0, 1, 3, 2);
            const error = gl.getError();
            gl.bindFramebuffer(gl.FRAMEBUFFER, null);
            cover(gl);
            results[`${from} ${fromType} to ${to} ${type}`] = error || [...pixel(gl, 2, 0), ...pixel(gl, 0, 3)].join(' ');
          }
        }
      }
      return { ...results, flips: gl.getParameter(gl.UNPACK_FLIP_Y_WEBGL) };
    }),
  );
  assert.deepEqual(ours, plain);
  assert.equal(plain['RGBA float to RGB float'], '153 70 26 102 51 51 51 102');
});

test('a float luminance or alpha image is no target, until it gets another format', () =>
  onBoth(
    (gl, { texture, target }) => {
      gl.getExtension('OES_texture_float');
      const half = gl.getExtension('OES_texture_half_float').HALF_FLOAT_OES;
      const cases = [[gl.LUMINANCE, gl.FLOAT], [gl.LUMINANCE_ALPHA, half], [gl.ALPHA, gl.FLOAT]];
      return cases.map(([format, type]) => {
        const image = texture(gl, format, type);
        target(gl, { [gl.COLOR_ATTACHMENT0]: image });
        const status = gl.checkFramebufferStatus(gl.FRAMEBUFFER);
        gl.clear(gl.COLOR_BUFFER_BIT);
        const error = gl.getError();
        const name = gl.FRAMEBUFFER_ATTACHMENT_OBJECT_NAME;
        const isAttached = gl.getFramebufferAttachmentParameter(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, name) === image;
        gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 4, 4, 0, gl.RGBA, type, null);
        return [status, error, isAttached, gl.checkFramebufferStatus(gl.FRAMEBUFFER)];
      });
    },
    Array(3).fill([INCOMPLETE, INVALID_FRAMEBUFFER_OPERATION, true, COMPLETE]),
  ));

test('a depth texture reads as grey, however the shader gets at it, and follows what is drawn into it', () =>
  onBoth(
    (gl, { texture, target, shade, cover, pixel }) => {
      const { UNSIGNED_INT_24_8_WEBGL } = gl.getExtension('WEBGL_depth_texture');
      const instancing = gl.getExtension('ANGLE_instanced_arrays');
      const colour = texture(gl, gl.RGBA, gl.UNSIGNED_BYTE);
      gl.activeTexture(gl.TEXTURE2);
      target(gl, {
        [gl.COLOR_ATTACHMENT0]: colour,
        [gl.DEPTH_STENCIL_ATTACHMENT]: texture(gl, gl.DEPTH_STENCIL, UNSIGNED_INT_24_8_WEBGL),
      });
      const framebuffer = gl.getParameter(gl.FRAMEBUFFER_BINDING);
      gl.activeTexture(gl.TEXTURE0);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, Uint8Array.of(0, 1, 2), gl.STATIC_DRAW);
      gl.enable(gl.SCISSOR_TEST);
      gl.scissor(0, 0, 3, 3);
      const again = () => gl.drawElements(gl.TRIANGLES, 3, gl.UNSIGNED_BYTE, 0);
      const instanced = () => instancing.drawArraysInstancedANGLE(gl.TRIANGLES, 0, 3, 1);
      return [
        ['map', 'uniform sampler2D map; void main() { gl_FragColor = texture2D(map, uv); }', () => cover(gl)],
        ['texture', 'uniform sampler2D texture; void main() { gl_FragColor = texture2D(texture, uv).bbba; }', again],
        ['maps[1]', 'uniform sampler2D maps[2]; vec4 f(sampler2D s) { return texture2D(s, uv); } void main() { gl_FragColor = f(maps[1]); }', instanced],
      ].map(([name, code, draw], index) => {
        gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
        gl.clearDepth(0.2 * (index + 1));
        gl.clear(gl.DEPTH_BUFFER_BIT);
        gl.bindFramebuffer(gl.FRAMEBUFFER, null);
        gl.uniform1i(gl.getUniformLocation(shade(gl, code), name), 2);
        draw();
        return [...pixel(gl, 1, 1), pixel(gl, 3, 3)[3], gl.getParameter(gl.TEXTURE_BINDING_2D) === colour];
      });
    },
    [51, 102, 153].map((grey) => [grey, grey, grey, 255, 0, true]),
  ));

test('a shader that takes only the red of a depth texture costs no copy', async () => {
  const draws = await inPage(({ createWebGL1, getConverter }, { newContext, texture, shade, cover }) => {
    const real = newContext('webgl2');
    const gl = createWebGL1(real, getConverter);
    gl.getExtension('WEBGL_depth_texture');
    texture(gl, gl.DEPTH_COMPONENT, gl.UNSIGNED_SHORT);
    return ['r', 'g'].map((channel) => {
      let count = 0;
      real.drawArrays = () => count++;
      const unused = '#ifdef MORE\ngl_FragColor *= texture2D(more, uv);\n#endif';
      shade(gl, `uniform sampler2D map, more; void main() { gl_FragColor = vec4(texture2D(map, (uv)).${channel});\n${unused}\n}`);
      cover(gl);
      return count;
    });
  });
  assert.deepEqual(draws, [1, 2]);
});
