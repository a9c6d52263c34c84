import { Page } from '../one-view/index.js';
import { installWebGL1 } from '../webgl1/index.js';
import { Controls } from './controls.js';
/** @import { Converter } from '../converter/converter.js' */

/**
 * Takes over the page's WebGL contexts and its WebXR sessions.
 * @param {() => Converter} getConverter Blocks until the converter is there, and throws if it cannot be had.
 */
export function install(getConverter) {
  if ('glslMultiview' in globalThis || !globalThis.WebGL2RenderingContext) return;
  const { controls, settings, report } = Controls.create(new URLSearchParams(location.search));
  Object.assign(globalThis, { glslMultiview: controls });
  const page = new Page(getConverter, settings, () => controls, report);

  /** @param {WebGL2RenderingContext} gl */
  const watch = (gl) => {
    try {
      page.watch(gl);
    } catch (error) {
      console.warn('glsl-multiview could not follow this context, so it is drawn in two passes.', error);
    }
  };
  installWebGL1({ getConverter, onContext: watch });
  for (const Canvas of [globalThis.HTMLCanvasElement, globalThis.OffscreenCanvas].filter(Boolean)) {
    Canvas.prototype.getContext = /** @type {any} */ (
      new Proxy(Canvas.prototype.getContext, {
        apply(getContext, canvas, args) {
          const context = Reflect.apply(getContext, canvas, args);
          if (context && args[0] === 'webgl2') watch(context);
          return context;
        },
      })
    );
  }
  page.patchWebXr();
}
