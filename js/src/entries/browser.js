// dist/browser.js, which is `glsl-multiview/browser`.
export * from '../converter/index.js';
export { createWebGL1, realContext } from '../webgl1/index.js';
