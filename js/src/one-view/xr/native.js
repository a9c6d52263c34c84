/**
 * The browser's own WebXR functions, from before the patches.
 * @type {Record<'updateRenderState' | 'baseLayer' | 'layers' | 'getViewport' | 'getViewSubImage' | 'requestViewportScale', Function>}
 */
export const native = /** @type {any} */ ({});
