import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { browserSuite } from './browser-suite.js';

describe('with multiview', () => {
  const { inPage } = browserSuite();

  test('a canvas gives one facade, and no other kind of context beside it', async () => {
    const found = await inPage(({ installWebGL1, realContext, getConverter }) => {
      const heard = [];
      installWebGL1({ getConverter, onContext: (gl) => heard.push(gl) });
      const [canvas, offscreen, taken] = [
        document.createElement('canvas'),
        new OffscreenCanvas(1, 1),
        new OffscreenCanvas(1, 1),
      ];
      const facades = [canvas.getContext('experimental-webgl', { stencil: true }), offscreen.getContext('webgl')];
      taken.getContext('webgl2');
      return {
        heard: heard
          .slice(0, 2)
          .map((gl, index) => gl instanceof WebGL2RenderingContext && gl === realContext(facades[index])),
        plain: heard[2] === taken.getContext('webgl2'),
        again: canvas.getContext('webgl') === facades[0] && facades[0].canvas === canvas,
        stencil: facades[0].getContextAttributes().stencil,
        others: [
          canvas.getContext('webgl2'),
          canvas.getContext('2d'),
          taken.getContext('webgl2') && taken.getContext('webgl'),
        ],
      };
    });
    assert.deepEqual(found, {
      heard: [true, true],
      plain: true,
      again: true,
      stencil: true,
      others: [null, null, null],
    });
  });

  test("the prototype's functions, and a page's wrappers round them, take a facade", async () => {
    const found = await inPage(({ installWebGL1, getConverter }, { newContext, pixel }) => {
      installWebGL1({ getConverter });
      const { prototype } = WebGLRenderingContext;
      const { clearColor } = prototype;
      prototype.clearColor = function (red, green, blue) {
        clearColor.call(this, red, green, blue, 1);
      };
      const gl = newContext();
      gl.clearColor(0, 1, 0, 0);
      prototype.clear.call(gl, gl.COLOR_BUFFER_BIT);
      return pixel(gl);
    });
    assert.deepEqual(found, [0, 255, 0, 255]);
  });

  test("WebXR's classes get the real context, and keep their subclasses and statics", async () => {
    const found = await inPage(({ installWebGL1, getConverter }, { newContext }) => {
      const names = ['XRWebGLLayer', 'XRWebGLBinding'];
      const originals = names.map((name) => {
        return (globalThis[name] = class {
          static scale = 2;
          constructor(...args) {
            this.args = args.join();
          }
        });
      });
      installWebGL1({ getConverter });
      return names.map((name, index) => {
        class Subclass extends globalThis[name] {}
        const made = new Subclass('session', newContext(), 'init');
        return [
          made.args,
          Subclass.scale,
          [Subclass, globalThis[name], originals[index]].every((Class) => made instanceof Class),
        ];
      });
    });
    assert.deepEqual(found, Array(2).fill(['session,[object WebGL2RenderingContext],init', 2, true]));
  });

  test('the converter is not loaded for WebGL2, and without it WebGL1 stays plain', async () => {
    const found = await inPage(({ installWebGL1, realContext }, { newContext }) => {
      let loads = 0;
      installWebGL1({ getConverter: () => JSON.parse(`failure ${++loads}`) });
      newContext('webgl2');
      return [loads, `${realContext(newContext())}`, loads];
    });
    assert.deepEqual(found, [0, '[object WebGLRenderingContext]', 1]);
  });
});

describe('on a back end without multiview', () => {
  const { inPage } = browserSuite({ backEnd: 'mesa' });

  test("the app gets a plain context with the browser's own functions, and the converter is not loaded", async () => {
    const found = await inPage(({ installWebGL1, realContext }, { newContext }) => {
      const heard = [];
      const { clear } = WebGLRenderingContext.prototype;
      installWebGL1({ getConverter: () => heard.push('converter'), onContext: () => heard.push('context') });
      const gl = newContext();
      const forWebGL1 = [...heard];
      return {
        kinds: [`${realContext(gl)}`, `${newContext('webgl2')}`],
        isNative: gl.clear === clear,
        heard: forWebGL1,
      };
    });
    const kinds = ['[object WebGLRenderingContext]', '[object WebGL2RenderingContext]'];
    assert.deepEqual(found, { kinds, isNative: true, heard: [] });
  });
});
