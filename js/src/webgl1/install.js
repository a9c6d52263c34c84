import { createWebGL1, realContext, sharePrototype } from './facade.js';
import { browserHasMultiview } from './scratch.js';
/** @import { GetConverter } from './facade.js' */

/**
 * @typedef {object} InstallOptions
 * @property {GetConverter} getConverter First called when the page asks for WebGL1. If it throws, that stays plain.
 * @property {(gl: WebGL2RenderingContext) => void} [onContext] Gets each real context before its facade uses it.
 */

/**
 * From now on, a canvas that is asked for WebGL1 gives a facade over WebGL2, if the browser has multiview.
 * @param {InstallOptions} options
 */
export function installWebGL1({ getConverter, onContext }) {
  if (!globalThis.WebGL2RenderingContext) return;
  const restorePrototype = sharePrototype();
  /** @type {boolean | undefined} */
  let worthwhile;
  /** @type {WeakMap<object, WebGLRenderingContext | null>} Each canvas that has a context, and its facade if any. */
  const facades = new WeakMap();

  function isWorthwhile() {
    try {
      worthwhile ??= browserHasMultiview() && Boolean(getConverter());
    } catch {
      worthwhile = false;
    }
    if (!worthwhile) restorePrototype();
    return worthwhile;
  }

  /** @type {(Canvas: Function | undefined, kinds: string[]) => void} */
  function patchCanvas(Canvas, kinds) {
    if (!Canvas) return;
    Canvas.prototype.getContext = new Proxy(Canvas.prototype.getContext, {
      apply(getContext, canvas, args) {
        const wantsWebGL1 = kinds.includes(args[0]);
        const known = facades.get(canvas);
        if (known) return wantsWebGL1 ? known : null;
        const mayStandIn = wantsWebGL1 && !facades.has(canvas) && isWorthwhile();
        const gl = mayStandIn ? getContext.call(canvas, 'webgl2', args[1]) : null;
        if (!gl) {
          const context = getContext.apply(canvas, args);
          if (context) facades.set(canvas, null);
          return context;
        }
        onContext?.(gl);
        const facade = createWebGL1(gl, getConverter);
        facades.set(canvas, facade);
        return facade;
      },
    });
  }

  patchCanvas(globalThis.HTMLCanvasElement, ['webgl', 'experimental-webgl']);
  patchCanvas(globalThis.OffscreenCanvas, ['webgl']);
  for (const name of ['XRWebGLLayer', 'XRWebGLBinding']) acceptFacade(name);
}

/** @param {string} name A global class whose constructor takes a session and a context. */
function acceptFacade(name) {
  const Class = Reflect.get(globalThis, name);
  if (!Class) return;
  /** @type {ProxyHandler<any>['construct']} */
  const construct = (target, args, newTarget) => Reflect.construct(target, args.map(realContext), newTarget);
  Reflect.set(globalThis, name, new Proxy(Class, { construct }));
}
