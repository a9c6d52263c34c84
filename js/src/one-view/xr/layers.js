import { realContext } from '../../webgl1/index.js';
import { native } from './native.js';
/** @import { Patches } from '../../platform/patches.js' */
/** @import { Page } from '../index.js' */

/**
 * A layer that holds the app's two eyes, and how it was made.
 * @typedef {object} AppLayer
 * @property {any} layer An `XRWebGLLayer` or an `XRProjectionLayer`.
 * @property {WebGL2RenderingContext} context
 * @property {any} init
 * @property {XRWebGLBinding | null} binding Null for an `XRWebGLLayer`.
 */

/** @typedef {{ baseLayer?: any, layers?: readonly any[] }} Layers The part of a render state that says what is shown. */

/** @type {WeakMap<object, AppLayer>} */
const appLayers = new WeakMap();

/** @param {Layers} shown */
export function findAppLayer({ baseLayer, layers }) {
  const found = [...(layers ?? [baseLayer])].flatMap((layer) => appLayers.get(layer) ?? []);
  return found.length === 1 ? found[0] : null;
}

/**
 * Follows the layers that the app makes and shows, and hides from it any that is shown in their place.
 * @param {Patches} patches
 * @param {Page} page
 */
export function patchLayers(patches, page) {
  /** @type {WeakMap<XRWebGLBinding, any>} */
  const contexts = new WeakMap();
  patches.construction('XRWebGLLayer', (construct, args) => {
    const layer = construct(args);
    appLayers.set(layer, { layer, context: realContext(args[1]), init: { ...args[2] }, binding: null });
    return layer;
  });
  patches.construction('XRWebGLBinding', (construct, args) => {
    const binding = construct(args);
    contexts.set(binding, realContext(args[1]));
    return binding;
  });
  patches.member(
    'XRWebGLBinding',
    'createProjectionLayer',
    (create) =>
      /** @this {XRWebGLBinding} */ function (/** @type {any} */ init) {
        const layer = create.call(this, init);
        appLayers.set(layer, { layer, context: contexts.get(this), init: { ...init }, binding: this });
        return layer;
      },
  );

  patches.member('XRSession', 'updateRenderState', (update) => {
    native.updateRenderState = update;
    return /** @this {XRSession} */ function (/** @type {Layers | undefined} */ state) {
      const session = (state?.layers || state?.baseLayer) && page.sessionOf(this);
      return session ? session.updateRenderState(state) : update.call(this, state);
    };
  });
  for (const name of /** @type {const} */ (['baseLayer', 'layers'])) {
    patches.member('XRRenderState', name, (get) => {
      native[name] = get;
      return /** @this {XRRenderState} */ function () {
        return page.director?.output.layers.stateForApp(this)?.[name] ?? get.call(this);
      };
    });
  }

  const { poses } = page;
  patches.member('XRWebGLLayer', 'getViewport', (get) => {
    native.getViewport = poses.unlogged(get);
    return /** @this {XRWebGLLayer} */ function (/** @type {XRView} */ view) {
      return page.director?.output.imageFor(this, poses.indexOf(view))?.viewport ?? native.getViewport.call(this, view);
    };
  });
  patches.member('XRWebGLBinding', 'getViewSubImage', (get) => {
    native.getViewSubImage = poses.unlogged(get);
    return /** @this {XRWebGLBinding} */ function (/** @type {any} */ layer, /** @type {XRView} */ view) {
      const image =
        page.director?.output.imageFor(layer, poses.indexOf(view)) ?? native.getViewSubImage.call(this, layer, view);
      // An app may attach these once and for all, in a frame that we have no hand in.
      page.watchedOf(contexts.get(this))?.context.textures.noteImage(layer, image);
      return image;
    };
  });
}
