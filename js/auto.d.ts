// The types of `glsl-multiview/auto`. JSDoc cannot declare a global.
import type { Controls } from './types/auto/controls.js';

export type { Controls };

declare global {
  /** Missing where there is no document, as on a server. */
  var glslMultiview: Controls | undefined;
}
