// The extensions of a Quest. Its multiview draws with the browser's real `OVR_multiview2`.

import { headset } from '../device.js';
import { GL, contextOf, wrap } from './context.js';
import { allocate, attach, watchDraws } from './framebuffers.js';
/** @import { Context } from './context.js' */

const RENDER_TO_TEXTURE = 'WEBGL_multisampled_render_to_texture';
/** @type {Record<number, string>} */
const MULTISAMPLED_POINTS = {
  [GL.COLOR_ATTACHMENT0]: 'COLOR_ATTACHMENT0',
  [GL.DEPTH_ATTACHMENT]: 'DEPTH_ATTACHMENT',
  [GL.STENCIL_ATTACHMENT]: 'STENCIL_ATTACHMENT',
  [GL.DEPTH_STENCIL_ATTACHMENT]: 'DEPTH_STENCIL_ATTACHMENT',
};
const MOST_ATTACHMENTS_LISTED = 100;

/** @type {WeakMap<object, Record<string, object>>} By the browser's extension, or by the context. */
const emulated = new WeakMap();

/** @type {(context: Context, real: any, isOculus: boolean) => object} */
function createMultiview(context, real, isOculus) {
  const maxSamples = context.gl.getParameter(GL.MAX_SAMPLES);
  /** @type {(binding: number, point: number, object: any, level: number, samples: number, first: number, count: number) => void} */
  function attachViews(binding, point, object, level, samples, first, count) {
    if (context.gl.isContextLost()) return;
    if (!Number.isInteger(binding + point + level + samples + first + count))
      throw new TypeError('An argument is missing, or is no integer.');
    const name = MULTISAMPLED_POINTS[point];
    if (!(samples >= 0 && samples <= maxSamples))
      return context.refuse('INVALID_VALUE', 'samples is at most MAX_SAMPLES');
    if (samples && (!name || level !== 0 || binding === GL.READ_FRAMEBUFFER))
      return context.refuse('INVALID_OPERATION', 'samples are for level 0 of the first colour or the depth, to draw');
    if (samples && headset.options.refusesAttachment) return context.refuse('INVALID_OPERATION', 'attachment refused');
    if (!attach(context, binding, point, object, samples, true)) return;
    if (isOculus && headset.attachments.length < MOST_ATTACHMENTS_LISTED)
      headset.attachments.push(`${name ?? point}, ${samples} samples, ${count} views`);
    real.framebufferTextureMultiviewOVR(binding, point, object, level, first, count);
  }
  /** @type {any} */
  const extension = {};
  for (const key in real) if (typeof real[key] === 'number') extension[key] = real[key];
  /** @type {(...args: any[]) => void} */
  const attachPlainly = (binding, point, object, level, first, count) =>
    attachViews(binding, point, object, level, 0, first, count);
  extension.framebufferTextureMultiviewOVR = attachPlainly;
  if (isOculus) extension.framebufferTextureMultisampleMultiviewOVR = attachViews;
  return extension;
}

/** @param {Context} context */
function createRenderToTexture(context) {
  return {
    /** @type {(binding: number, point: number, kind: number, object: any, level: number, samples: number) => void} */
    framebufferTexture2DMultisampleEXT(binding, point, kind, object, level, samples) {
      if (attach(context, binding, point, object, samples))
        context.gl.framebufferTexture2D(binding, point, kind, object, level);
    },
    /** @type {(binding: number, samples: number, format: number, width: number, height: number) => void} */
    renderbufferStorageMultisampleEXT: (_, samples, format, width, height) =>
      allocate(context, samples, false, format, width, height),
  };
}

/** @param {Context} context */
function offered({ gl, isWebGl2 }) {
  const { multiview, limits, renderToTexture } = headset.options;
  const names = gl.getSupportedExtensions()?.flatMap((name) => {
    if (name === 'OVR_multiview2') return multiview;
    return limits && name === 'EXT_shader_texture_lod' ? [] : name;
  });
  return names ? [...names, ...(renderToTexture && isWebGl2 ? [RENDER_TO_TEXTURE] : [])] : null;
}

/** @type {(context: Context, wanted: string) => object | null} */
function enable(context, wanted) {
  const name = offered(context)?.find((it) => it.toLowerCase() === wanted.toLowerCase());
  if (!name) return null;
  const isMultiview = headset.options.multiview.includes(name);
  const real = name === RENDER_TO_TEXTURE ? context : context.gl.getExtension(isMultiview ? 'OVR_multiview2' : name);
  if (!real) return null;
  const made = emulated.get(real) ?? {};
  emulated.set(real, made);
  if (isMultiview) return (made[name] ??= createMultiview(context, real, name === 'OCULUS_multiview'));
  if (real === context) return (made[name] ??= createRenderToTexture(context));
  if (!made[name]) {
    for (const key in real) if (/draw/i.test(key) && typeof real[key] === 'function') Reflect.set(real, key, real[key]);
    watchDraws([real], context);
  }
  return (made[name] = real);
}

export function installExtensions() {
  wrap(
    /^get(Extension|SupportedExtensions)$/,
    (_, name) =>
      function (wanted) {
        return name === 'getExtension' ? enable(contextOf(this), String(wanted)) : offered(contextOf(this));
      },
  );
}
