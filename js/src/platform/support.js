// What the browser offers, asked on contexts of our own so that the app's is not spoilt.

// Taken before anything of ours replaces it.
const Canvas = globalThis.HTMLCanvasElement ?? globalThis.OffscreenCanvas;
/** @type {Function} */
const getContext = Canvas?.prototype.getContext;

/**
 * @param {'webgl' | 'webgl2'} kind
 * @returns {any} Null if the browser has none to give.
 */
export function scratchContext(kind) {
  const canvas = globalThis.document?.createElement('canvas') ?? new OffscreenCanvas(1, 1);
  canvas.width = canvas.height = 1;
  return getContext.call(canvas, kind, { antialias: false, depth: false });
}

/**
 * @template Answer
 * @param {(gl: WebGL2RenderingContext | null) => Answer} ask
 */
export function withScratchContext(ask) {
  const gl = scratchContext('webgl2');
  try {
    return ask(gl);
  } finally {
    // A page may hold only so many contexts.
    gl?.getExtension('WEBGL_lose_context')?.loseContext();
  }
}

/** @type {boolean | undefined} */
let hasMultiview;

/**
 * Why this browser cannot draw a headset's eyes in one pass, or null. An emulator may bring WebXR at any time.
 * @returns {string | null}
 */
export function missingSupport() {
  if (!globalThis.navigator?.xr) return 'the browser has no WebXR';
  hasMultiview ??= withScratchContext((gl) =>
    Boolean(gl?.getExtension('OCULUS_multiview') ?? gl?.getExtension('OVR_multiview2')),
  );
  return hasMultiview ? null : 'the browser has no multiview';
}
