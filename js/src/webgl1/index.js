// WebGL1 on WebGL2: the app holds a facade that behaves as WebGL1 and calls a real WebGL2 context.
export { createWebGL1, realContext } from './facade.js';
export { installWebGL1 } from './install.js';
