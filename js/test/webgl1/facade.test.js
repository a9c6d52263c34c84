// Each test runs on a plain WebGL1 context too, so what it expects is the browser's own behaviour.
import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { browserSuite } from './browser-suite.js';

const { inPage, onBoth } = browserSuite();
const GREEN = [0, 255, 0, 255];
const [INVALID_ENUM, INVALID_VALUE] = [1280, 1281];

describe('the context', () => {
  test('has the members, versions and extensions of a plain one', async () => {
    const [plain, ours] = await inPage(({ createWebGL1, getConverter }, { newContext }) => {
      function members(object) {
        const found = { class: `${object}` };
        for (const name in object) found[name] = typeof object[name] === 'number' ? object[name] : typeof object[name];
        return found;
      }
      return [newContext(), createWebGL1(newContext('webgl2'), getConverter)].map((gl) => ({
        classes: [gl instanceof WebGLRenderingContext, gl instanceof WebGL2RenderingContext, gl.constructor.name],
        members: members(gl),
        versions: [gl.getParameter(gl.VERSION), gl.getParameter(gl.SHADING_LANGUAGE_VERSION)],
        extensions: Object.fromEntries(
          gl.getSupportedExtensions().map((name) => [name, members(gl.getExtension(name))]),
        ),
        multiview: gl.getExtension('OVR_multiview2'),
      }));
    });
    assert.deepEqual(ours, plain);
  });

  test("refuses WebGL2's enums, and an extension's until it is enabled", () =>
    onBoth(
      (gl) => {
        const { MAX_SAMPLES, MAX_DRAW_BUFFERS } = WebGL2RenderingContext;
        const ask = (name) => [gl.getParameter(name) > 0, gl.getError()];
        const before = [ask(MAX_SAMPLES), ask(MAX_DRAW_BUFFERS)];
        const same = gl.getExtension('webgl_DRAW_buffers') === gl.getExtension('WEBGL_draw_buffers');
        return [...before, ask(MAX_DRAW_BUFFERS), same];
      },
      [[false, INVALID_ENUM], [false, INVALID_ENUM], [true, 0], true],
    ));

  test('refuses a transposed matrix', () =>
    onBoth((gl, { shade }) => {
      const program = shade(gl, 'uniform mat2 m; void main() { gl_FragColor = m[0].xyxy; }');
      gl.uniformMatrix2fv(gl.getUniformLocation(program, 'm'), true, [1, 2, 3, 4]);
      return gl.getError();
    }, INVALID_VALUE));

  test('draws again after a loss, once its extensions are enabled again', () =>
    onBoth(
      async (gl, { texture, show, shade }) => {
        const event = (name) =>
          new Promise((done) => gl.canvas.addEventListener(name, (e) => done(e.preventDefault())));
        const upload = () => texture(gl, gl.LUMINANCE, gl.FLOAT, { size: 1, pixels: Float32Array.of(0.2) });
        const control = gl.getExtension('WEBGL_lose_context');
        gl.getExtension('OES_texture_float');
        const old = shade(gl, 'void main() { gl_FragColor = vec4(1); }');
        gl.colorMask(false, false, false, false);
        control.loseContext();
        await event('webglcontextlost');
        const whileLost = [
          gl.getError() === gl.CONTEXT_LOST_WEBGL,
          gl.getExtension('OES_texture_float'),
          gl.getParameter(gl.VERSION),
        ];
        gl.linkProgram(old);
        setTimeout(() => control.restoreContext());
        await event('webglcontextrestored');
        upload();
        const withoutExtension = gl.getError();
        gl.getExtension('OES_texture_float');
        return [whileLost, withoutExtension, gl.getParameter(gl.COLOR_WRITEMASK), show(gl, upload())];
      },
      [[true, null, null], INVALID_ENUM, [true, true, true, true], [51, 51, 51, 255]],
    ));
});

describe('drawing', () => {
  test('vertex arrays, instances, 32-bit indices and MAX blending', () =>
    onBoth(
      (gl, { link, feed, pixel, TRIANGLE }) => {
        const names = [
          'OES_vertex_array_object',
          'ANGLE_instanced_arrays',
          'EXT_blend_minmax',
          'OES_element_index_uint',
        ];
        const [arrays, instances, { MAX_EXT }] = names.map((name) => gl.getExtension(name));
        const program = link(
          gl,
          'attribute vec2 p, c; varying vec2 v; void main() { v = c; gl_Position = vec4(p, 0, 1); }',
          'varying mediump vec2 v; void main() { gl_FragColor = vec4(v, 0, 1); }',
        );
        const [array, c] = [arrays.createVertexArrayOES(), gl.getAttribLocation(program, 'c')];
        arrays.bindVertexArrayOES(array);
        feed(gl, TRIANGLE);
        feed(gl, [0.2, 0.8, 0.6, 0.4], c);
        instances.vertexAttribDivisorANGLE(c, 1);
        gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
        gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, Uint32Array.of(0, 1, 2), gl.STATIC_DRAW);
        gl.enable(gl.BLEND);
        gl.blendEquation(MAX_EXT);
        instances.drawElementsInstancedANGLE(gl.TRIANGLES, 3, gl.UNSIGNED_INT, 0, 2);
        return [pixel(gl), gl.getParameter(arrays.VERTEX_ARRAY_BINDING_OES) === array];
      },
      [[153, 204, 0, 255], true],
    ));

  test('the largest index of a type is a vertex, and restarts nothing', () =>
    onBoth(
      (gl, { shade, feed, pixel, TRIANGLE }) => {
        shade(gl, 'void main() { gl_FragColor = vec4(0, 1, 0, 1); }');
        function draw(type) {
          gl.clear(gl.COLOR_BUFFER_BIT);
          gl.drawElements(gl.TRIANGLES, 3, type, 2);
          return pixel(gl)[1];
        }
        return [Uint8Array, Uint16Array].map((Indices) => {
          const [last, type] = Indices === Uint8Array ? [255, gl.UNSIGNED_BYTE] : [65535, gl.UNSIGNED_SHORT];
          const buffer = gl.createBuffer();
          feed(gl, [...Array(2 * (last - 2)).fill(-1), ...TRIANGLE]);
          gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
          gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, 8, gl.STATIC_DRAW);
          gl.bufferSubData(gl.ELEMENT_ARRAY_BUFFER, 2, Indices.of(last - 2, last - 1, last).buffer);
          const whole = draw(type);
          gl.bufferSubData(gl.ELEMENT_ARRAY_BUFFER, 2, Indices.of(last - 1));
          return [whole, draw(type), gl.getParameter(gl.ELEMENT_ARRAY_BUFFER_BINDING) === buffer];
        });
      },
      Array(2).fill([255, 0, true]),
    ));

  test('draw buffers', () =>
    onBoth(
      (gl, { shade, texture, target, cover, show }) => {
        const buffers = gl.getExtension('WEBGL_draw_buffers');
        const points = [buffers.COLOR_ATTACHMENT0_WEBGL, buffers.COLOR_ATTACHMENT1_WEBGL];
        const maps = points.map(() => texture(gl, gl.RGBA, gl.UNSIGNED_BYTE));
        target(gl, { [points[0]]: maps[0], [points[1]]: maps[1] });
        buffers.drawBuffersWEBGL(points);
        const code = 'void main() { gl_FragData[0] = vec4(1); gl_FragData[1] = vec4(0, 1, 0, 1); }';
        shade(gl, code, '#extension GL_EXT_draw_buffers : require');
        cover(gl);
        return maps.map((map) => show(gl, map));
      },
      [[255, 255, 255, 255], GREEN],
    ));

  test('emptying DEPTH_STENCIL_ATTACHMENT leaves the depth attachment', () =>
    onBoth((gl, { texture, target }) => {
      target(gl, { [gl.COLOR_ATTACHMENT0]: texture(gl, gl.RGBA, gl.UNSIGNED_BYTE) });
      const depth = gl.createRenderbuffer();
      gl.bindRenderbuffer(gl.RENDERBUFFER, depth);
      gl.renderbufferStorage(gl.RENDERBUFFER, gl.DEPTH_COMPONENT16, 4, 4);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.RENDERBUFFER, depth);
      gl.framebufferRenderbuffer(gl.FRAMEBUFFER, gl.DEPTH_STENCIL_ATTACHMENT, gl.RENDERBUFFER, null);
      return gl.getParameter(gl.DEPTH_BITS) >= 16;
    }, true));
});

describe('textures', () => {
  test('each float and half-float format, from arrays with padded rows', () =>
    onBoth(
      (gl, { texture, show }) => {
        gl.getExtension('OES_texture_float');
        const { HALF_FLOAT_OES } = gl.getExtension('OES_texture_half_float');
        gl.pixelStorei(gl.UNPACK_ALIGNMENT, 8);
        const kinds = [
          [gl.FLOAT, Float32Array.of(0.25, 0.125, 0.75, 0.375)],
          [HALF_FLOAT_OES, Uint16Array.of(0x3400, 0x3000, 0x3a00, 0x3600)],
        ];
        return kinds.map(([type, values]) =>
          Object.entries({ RGBA: 4, RGB: 3, LUMINANCE: 1, LUMINANCE_ALPHA: 2, ALPHA: 1 }).map(([name, count]) => {
            const row = (Math.ceil((count * values.BYTES_PER_ELEMENT) / 8) * 8) / values.BYTES_PER_ELEMENT;
            const column = new values.constructor(row + count);
            column.set(values.subarray(0, count), row);
            const map = texture(gl, gl[name], type);
            gl.texSubImage2D(gl.TEXTURE_2D, 0, 2, 1, 1, 2, gl[name], type, column);
            return show(gl, map, 2, 2).join(' ');
          }),
        );
      },
      Array(2).fill(['64 32 191 96', '64 32 191 255', '64 64 64 255', '64 64 64 32', '0 0 0 64']),
    ));

  test('float formats from a canvas', () =>
    onBoth(
      (gl, { texture, show }) => {
        gl.getExtension('OES_texture_float');
        const context = new OffscreenCanvas(4, 4).getContext('2d');
        context.fillStyle = 'rgb(10 20 30)';
        context.fillRect(0, 0, 4, 4);
        return [gl.RGBA, gl.RGB, gl.LUMINANCE, gl.ALPHA].map((format) => {
          const map = texture(gl, gl.RGBA, gl.UNSIGNED_BYTE);
          gl.texImage2D(gl.TEXTURE_2D, 0, format, format, gl.FLOAT, context.canvas);
          return show(gl, map).join(' ');
        });
      },
      ['10 20 30 255', '10 20 30 255', '10 10 10 255', '0 0 0 255'],
    ));

  test('a float target holds values past 1, and an RGB one keeps an alpha of 1', () =>
    onBoth(
      (gl, { shade, texture, target, cover, pixel }) => {
        gl.getExtension('OES_texture_float');
        const { HALF_FLOAT_OES } = gl.getExtension('OES_texture_half_float');
        const kinds = [
          [gl.RGBA, gl.FLOAT],
          [gl.RGBA, HALF_FLOAT_OES],
          [gl.RGB, HALF_FLOAT_OES],
        ];
        return kinds.map(([format, type]) => {
          target(gl, { [gl.COLOR_ATTACHMENT0]: texture(gl, format, type) });
          shade(gl, 'void main() { gl_FragColor = vec4(20, 40, 60, 80); }');
          cover(gl);
          gl.bindFramebuffer(gl.FRAMEBUFFER, null);
          shade(gl, 'uniform sampler2D map; void main() { gl_FragColor = texture2D(map, uv) / 255.; }');
          cover(gl);
          return pixel(gl).join(' ');
        });
      },
      ['20 40 60 80', '20 40 60 80', '20 40 60 1'],
    ));

  test('depth textures take gl_FragDepthEXT, and can be read with a LINEAR filter', () =>
    onBoth(
      (gl, { shade, texture, target, cover, show }) => {
        gl.getExtension('EXT_frag_depth');
        const { UNSIGNED_INT_24_8_WEBGL } = gl.getExtension('WEBGL_depth_texture');
        gl.enable(gl.DEPTH_TEST);
        gl.depthFunc(gl.ALWAYS);
        const kinds = [
          [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT, gl.UNSIGNED_SHORT],
          [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT, gl.UNSIGNED_INT],
          [gl.DEPTH_STENCIL_ATTACHMENT, gl.DEPTH_STENCIL, UNSIGNED_INT_24_8_WEBGL],
        ];
        return kinds.map(([point, format, type]) => {
          const depth = texture(gl, format, type, { filter: gl.LINEAR });
          target(gl, { [point]: depth, [gl.COLOR_ATTACHMENT0]: texture(gl, gl.RGBA, gl.UNSIGNED_BYTE) });
          shade(
            gl,
            'void main() { gl_FragColor = vec4(1); gl_FragDepthEXT = .2; }',
            '#extension GL_EXT_frag_depth : require',
          );
          cover(gl);
          return [show(gl, depth)[0], gl.getTexParameter(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER) === gl.LINEAR];
        });
      },
      Array(3).fill([51, true]),
    ));

  test('sRGB', () =>
    onBoth(
      (gl, { texture, show }) => {
        const { SRGB_EXT, SRGB_ALPHA_EXT } = gl.getExtension('EXT_sRGB');
        const pixels = Uint8Array.of(188, 188, 188, 188);
        return [SRGB_EXT, SRGB_ALPHA_EXT].map((format) =>
          show(gl, texture(gl, format, gl.UNSIGNED_BYTE, { size: 1, pixels })),
        );
      },
      [
        [128, 128, 128, 255],
        [128, 128, 128, 188],
      ],
    ));
});

describe('shaders', () => {
  test("an extension's macro is defined only once the app has enabled it", () =>
    onBoth(
      (gl, { shade, cover, pixel }) => {
        const code = `void main() {
          #ifdef GL_OES_standard_derivatives
            gl_FragColor = vec4(dFdx(uv.x));
          #else
            gl_FragColor = vec4(1);
          #endif
        }`;
        const draw = () => (
          shade(gl, code, '#extension GL_OES_standard_derivatives : enable'),
          cover(gl),
          pixel(gl)[0]
        );
        return [draw(), gl.getExtension('OES_standard_derivatives') && draw()];
      },
      [255, 64],
    ));

  test("names that had to change are the app's, also where one stage alone needs the change", () =>
    onBoth(
      (gl, { compile, feed, pixel, TRIANGLE }) => {
        const texts = [
          `attribute vec2 flat_, smooth; uniform mediump float texture, round;
           void main() { gl_Position = vec4(smooth * texture * round + flat_, 0, 1); }`,
          `precision mediump float; struct S { float centroid; }; uniform S layout[2];
           uniform float texture, round; uniform sampler2D map;
           void main() { gl_FragColor = texture2D(map, vec2(0)) + vec4(0, layout[1].centroid * texture * round, layout[0].centroid, 0); }`,
        ];
        const program = gl.createProgram();
        const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, index) => compile(gl, type, texts[index]));
        for (const shader of shaders) (gl.attachShader(program, shader), gl.deleteShader(shader));
        gl.bindAttribLocation(program, 5, 'smooth');
        gl.linkProgram(program);
        gl.useProgram(program);
        const list = (count, call) =>
          Array.from(
            { length: gl.getProgramParameter(program, count) },
            (_, index) => gl[call](program, index).name,
          ).sort();
        for (const name of ['texture', 'round', 'layout[1].centroid'])
          gl.uniform1f(gl.getUniformLocation(program, name), 1);
        feed(gl, TRIANGLE, 5);
        gl.drawArrays(gl.TRIANGLES, 0, 3);
        return {
          attributes: list(gl.ACTIVE_ATTRIBUTES, 'getActiveAttrib'),
          uniforms: list(gl.ACTIVE_UNIFORMS, 'getActiveUniform'),
          location: gl.getAttribLocation(program, 'smooth'),
          convertedName: gl.getUniformLocation(program, 'texture_'),
          sameTexts: shaders.every((shader, index) => gl.getShaderSource(shader) === texts[index]),
          pixel: pixel(gl),
        };
      },
      {
        attributes: ['flat_', 'smooth'],
        uniforms: ['layout[0].centroid', 'layout[1].centroid', 'map', 'round', 'texture'],
        location: 5,
        convertedName: null,
        sameTexts: true,
        pixel: GREEN,
      },
    ));

  test("an invalid shader fails to compile at the app's line, and does not link", () =>
    onBoth(
      (gl, { compile, QUAD }) => {
        gl.getExtension('OES_standard_derivatives');
        const texts = [
          '#extension GL_OES_standard_derivatives : enable\nvoid main() {\n  gl_FragColor = fwidth(missing);\n}',
          'uniform int n;\nvoid main() { for (int i = 0; i < n; i++) discard; }',
          '#version 300 es\nvoid main() {}',
        ];
        return texts.map((text) => {
          const [shader, program] = [compile(gl, gl.FRAGMENT_SHADER, text), gl.createProgram()];
          const [compiles, log] = [gl.getShaderParameter(shader, gl.COMPILE_STATUS), gl.getShaderInfoLog(shader)];
          for (const stage of [shader, compile(gl, gl.VERTEX_SHADER, QUAD)]) gl.attachShader(program, stage);
          gl.linkProgram(program);
          return [compiles, /\d+:(\d+)/.exec(log)?.[1] ?? null, gl.getProgramParameter(program, gl.LINK_STATUS)];
        });
      },
      [
        [false, '3', false],
        [false, '2', false],
        [false, '1', false],
      ],
      { converts: false },
    ));

  test('a link takes the text that was last compiled', () =>
    onBoth((gl, { shade, cover, pixel }) => {
      const program = shade(gl, 'void main() { gl_FragColor = vec4(1); }');
      const shader = gl.getAttachedShaders(program).find((one) => /FragColor/.test(gl.getShaderSource(one)));
      gl.shaderSource(shader, 'void main() { gl_FragColor = vec4(0, 1, 0, 1); }');
      gl.compileShader(shader);
      gl.shaderSource(shader, 'never compiled');
      gl.linkProgram(program);
      cover(gl);
      return pixel(gl);
    }, GREEN));

  test('a valid shader that the converter refuses still draws', () =>
    onBoth(
      (gl, { shade, cover, pixel }) => {
        shade(gl, 'void main() { gl_FragColor = vec4(0, gl_MaxVaryingVectors, 0, 1); }');
        cover(gl);
        return pixel(gl);
      },
      GREEN,
      { converts: false },
    ));

  test('so does one that the converter throws on, or converts to something that does not link', async () => {
    const pixels = await inPage(({ createWebGL1 }, { newContext, shade, cover, pixel }) => {
      const broken = { source: '#version 300 es\nbroken', manifest: null };
      return [() => JSON.parse(''), () => ({ vertex: broken, fragment: broken })].map((convertProgram) => {
        const gl = createWebGL1(newContext('webgl2'), () => ({ convertProgram }));
        shade(gl, 'void main() { gl_FragColor = vec4(0, 1, 0, 1); }');
        cover(gl);
        return pixel(gl);
      });
    });
    assert.deepEqual(pixels, [GREEN, GREEN]);
  });
});
