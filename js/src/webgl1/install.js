import { Patches } from '../platform/patches.js';
import { missingSupport } from '../platform/support.js';
import { createWebGL1, realContext, sharePrototype } from './facade.js';
/** @import { GetConverter } from './facade.js' */

/**
 * @typedef {object} InstallOptions
 * @property {GetConverter} getConverter First called when the page asks for WebGL1. If it throws, that stays plain.
 * @property {(gl: WebGL2RenderingContext) => void} [onContext] Gets each new WebGL2 context, before the app or a facade uses it.
 */

/**
 * From now on, a canvas that is asked for WebGL1 gives a facade over WebGL2, if the browser has WebXR and multiview.
 * @param {InstallOptions} options
 * @returns {() => void} Stops that. If a facade was given out, the patches stay to serve it.
 */
export function installWebGL1({ getConverter, onContext }) {
  if (!globalThis.WebGL2RenderingContext) return () => {};
  const patches = new Patches();
  const restorePrototype = sharePrototype();
  /** @type {boolean | undefined} */
  let givesFacades;
  let hasGivenFacade = false;
  /** @type {WeakMap<object, WebGLRenderingContext | null>} Each canvas that has a context, and its facade if any. */
  const facades = new WeakMap();

  function mayGiveFacade() {
    try {
      givesFacades ??= !missingSupport() && Boolean(getConverter());
    } catch {
      givesFacades = false;
    }
    if (!givesFacades && !hasGivenFacade) restorePrototype();
    return givesFacades;
  }

  /** @type {(getContext: Function, canvas: object, args: any[], kinds: string[]) => unknown} */
  function contextFor(getContext, canvas, args, kinds) {
    const wantsWebGL1 = kinds.includes(args[0]);
    const known = facades.get(canvas);
    if (known) return wantsWebGL1 ? known : null;
    if (known === null) return getContext.apply(canvas, args);
    const beneath = wantsWebGL1 && mayGiveFacade() ? getContext.call(canvas, 'webgl2', args[1]) : null;
    const context = beneath ?? getContext.apply(canvas, args);
    if (!context) return context;
    if (beneath || args[0] === 'webgl2') onContext?.(context);
    const facade = beneath && createWebGL1(beneath, getConverter);
    facades.set(canvas, facade);
    hasGivenFacade ||= Boolean(facade);
    return facade ?? context;
  }

  for (const [Canvas, ...kinds] of [
    ['HTMLCanvasElement', 'webgl', 'experimental-webgl'],
    ['OffscreenCanvas', 'webgl'],
  ]) {
    /** @type {ProxyHandler<Function>['apply']} */
    const apply = (getContext, canvas, args) => contextFor(getContext, canvas, args, kinds);
    patches.member(Canvas, 'getContext', (getContext) => new Proxy(getContext, { apply }));
  }
  for (const name of ['XRWebGLLayer', 'XRWebGLBinding'])
    patches.construction(name, (construct, args) => construct(args.map(realContext)));

  return () => {
    givesFacades = false;
    if (hasGivenFacade) return;
    patches.removeAll();
    restorePrototype();
  };
}
