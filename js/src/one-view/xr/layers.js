import { realContext } from '../../webgl1/index.js';
import { afterConstructing, patch } from './patch.js';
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

/** The browser's own functions, from before the patches. */
export const native =
  /** @type {Record<'updateRenderState' | 'baseLayer' | 'layers' | 'getViewport' | 'getViewSubImage', Function>} */ ({});

/** @param {Layers} shown */
export function findAppLayer({ baseLayer, layers }) {
  const found = [...(layers ?? [baseLayer])].flatMap((layer) => appLayers.get(layer) ?? []);
  return found.length === 1 ? found[0] : null;
}

/**
 * Follows the layers that the app makes and shows, and hides from it any that is shown in their place.
 * @param {Page} page
 */
export function installLayers(page) {
  /** @type {WeakMap<XRWebGLBinding, any>} */
  const contexts = new WeakMap();
  afterConstructing('XRWebGLLayer', (layer, [, context, init]) => {
    appLayers.set(layer, { layer, context: realContext(context), init: { ...init }, binding: null });
  });
  afterConstructing('XRWebGLBinding', (binding, [, context]) => contexts.set(binding, realContext(context)));
  patch(
    'XRWebGLBinding',
    'createProjectionLayer',
    (create) =>
      /** @this {XRWebGLBinding} */ function (/** @type {any} */ init) {
        const layer = create.call(this, init);
        appLayers.set(layer, { layer, context: contexts.get(this), init: { ...init }, binding: this });
        return layer;
      },
  );

  patch('XRSession', 'updateRenderState', (update) => {
    native.updateRenderState = update;
    return /** @this {XRSession} */ function (/** @type {Layers | undefined} */ state) {
      const result = update.call(this, state);
      if (state?.layers) page.directorOf(this)?.appShows({ layers: [...state.layers] });
      else if (state?.baseLayer) page.directorOf(this)?.appShows({ baseLayer: state.baseLayer });
      return result;
    };
  });
  for (const name of /** @type {const} */ (['baseLayer', 'layers'])) {
    patch('XRRenderState', name, (get) => {
      native[name] = get;
      return /** @this {XRRenderState} */ function () {
        const shown = page.active?.surface?.shown;
        const isCovered = shown?.isSubstituted && this === shown.session.renderState;
        return (isCovered ? shown.appState[name] : null) ?? get.call(this);
      };
    });
  }

  patch('XRWebGLLayer', 'getViewport', (get) => {
    native.getViewport = get;
    return /** @this {XRWebGLLayer} */ function (/** @type {XRView} */ view) {
      return page.active?.viewportFor(this, view) ?? get.call(this, view);
    };
  });
  patch('XRWebGLBinding', 'getViewSubImage', (get) => {
    native.getViewSubImage = get;
    return /** @this {XRWebGLBinding} */ function (/** @type {any} */ layer, /** @type {XRView} */ view) {
      const image = page.active?.subImageFor(layer, view) ?? get.call(this, layer, view);
      // An app may attach these once and for all, in a frame that we have no hand in.
      page.contexts.get(contexts.get(this))?.textures.noteImage(layer, image);
      return image;
    };
  });
}
