// What the app's eyes are drawn into, which one pass has to match.

/** @import { Device } from '../../runtime/device.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { AppLayer } from './layers.js' */

/** @typedef {{ samples: number, depth: boolean, stencil: boolean, color: GLenum }} Format `color` is as a layer takes it. */

/**
 * Asks GL, which waits for the GPU process. That is short at the start of a frame. It leaves the framebuffer bound.
 * @param {Device} device
 * @param {XRWebGLLayer} layer The frame shows it.
 * @returns {Format}
 */
export function formatOfBaseLayer({ gl }, layer) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, layer.framebuffer);
  const [samples, depth, stencil, alpha] = [gl.SAMPLES, gl.DEPTH_BITS, gl.STENCIL_BITS, gl.ALPHA_BITS].map((name) =>
    gl.getParameter(name),
  );
  return { samples, depth: depth > 0, stencil: stencil > 0, color: alpha ? gl.RGBA : gl.RGB };
}

/**
 * @param {Device} device
 * @param {Framebuffer} framebuffer One that the app has set up itself.
 * @param {AppLayer} app
 * @param {Format | null} base That of the layer, if it is an `XRWebGLLayer`.
 * @returns {Format}
 */
export function formatOfFramebuffer({ gl }, { attachments, samples }, { init }, base) {
  const has = (/** @type {GLenum} */ attachment) =>
    attachments.has(attachment) || attachments.has(gl.DEPTH_STENCIL_ATTACHMENT);
  return {
    samples,
    depth: has(gl.DEPTH_ATTACHMENT),
    stencil: has(gl.STENCIL_ATTACHMENT),
    color: base?.color ?? init.colorFormat ?? gl.RGBA,
  };
}

/**
 * @param {Device} device
 * @param {GLenum} color
 */
export function sizedFormat({ gl }, color) {
  const sized = { [gl.RGBA]: gl.RGBA8, [gl.RGB]: gl.RGB8, [gl.SRGB]: gl.SRGB8_ALPHA8, [gl.SRGB8]: gl.SRGB8_ALPHA8 };
  return Reflect.get(sized, color) ?? color;
}
