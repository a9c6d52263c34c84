// The device's rules for framebuffers: samples, the opaque ones of layers, and passes that live in tile memory.

import { countFault, current, headset } from '../device.js';
import { GL, contextOf, wrap } from './context.js';
/** @import { Context } from './context.js' */
/** @import { Swapchain } from './swapchain.js' */

/** @typedef {{ samples: number, needsResolve: boolean }} Storage A renderbuffer's. Only a blit can read some. */

/** One attachment point of a framebuffer. */
class Attachment {
  /** @type {object | null} The texture or renderbuffer. */
  object = null;
  /** @type {Storage | undefined} */
  storage;
  /** Those of a texture, which exist only in tile memory while a pass runs. */
  tileSamples = 0;
  isMultiview = false;

  get samples() {
    return this.storage?.samples ?? this.tileSamples;
  }
}

const [DEPTH_SLOT, STENCIL_SLOT, COLOR_SLOT] = [0, 1, 2];
const DRAWS = /^(multiD|d)raw(Arrays|Elements|RangeElements)/;

/** A framebuffer. */
export class Target {
  /** By slot. */
  attachments = [new Attachment(), new Attachment(), new Attachment()];
  /** @type {Swapchain | null} Set if it is an `XRWebGLLayer`'s. */
  swapchain = null;
  /** The last frame with a draw into it. */
  drawnIn = -1;
  /** What has ended its pass since then. */
  interruption = '';

  get samples() {
    const { swapchain, attachments } = this;
    return (swapchain ?? attachments[attachments[COLOR_SLOT].object ? COLOR_SLOT : DEPTH_SLOT]).samples;
  }

  /** Why the device finds it incomplete, or 0. */
  get fault() {
    const { swapchain, attachments, samples } = this;
    if (swapchain) return headset.options.opaque && !swapchain.isOpen ? GL.FRAMEBUFFER_UNSUPPORTED : 0;
    for (let i = 0; i < attachments.length; i++) {
      if (attachments[i]?.object && attachments[i].samples !== samples) return GL.FRAMEBUFFER_INCOMPLETE_MULTISAMPLE;
    }
    return 0;
  }
}

/** @type {WeakMap<WebGLFramebuffer, Target>} */
const targets = new WeakMap();
/** @type {WeakMap<WebGLRenderbuffer, Storage>} */
const renderbuffers = new WeakMap();
/** @type {WeakSet<object>} The textures and framebuffers of layers. */
export const opaqueObjects = new WeakSet();

/** @param {WebGLFramebuffer} framebuffer */
export function targetOf(framebuffer) {
  if (!targets.has(framebuffer)) targets.set(framebuffer, new Target());
  return /** @type {Target} */ (targets.get(framebuffer));
}

/** @param {WebGLRenderbuffer} object */
function storageOf(object) {
  if (!renderbuffers.has(object)) renderbuffers.set(object, { samples: 0, needsResolve: false });
  return /** @type {Storage} */ (renderbuffers.get(object));
}

/** @type {(context: Context, binding: number) => Target | null} */
const boundAt = (context, binding) => (binding === GL.READ_FRAMEBUFFER ? context.readTarget : context.drawTarget);

/**
 * Notes an attachment that is about to be made, and says whether it may be.
 * @type {(context: Context, binding: number, point: number, object: object | null, samples?: number, isMultiview?: boolean) => boolean}
 */
export function attach(context, binding, point, object, samples = 0, isMultiview = false) {
  const target = boundAt(context, binding);
  if (target?.swapchain) return (context.refuse('INVALID_OPERATION', "a layer's framebuffer cannot be changed"), false);
  if (!target) return true;
  const isDepth = point === GL.DEPTH_ATTACHMENT || point === GL.DEPTH_STENCIL_ATTACHMENT;
  const slot = isDepth ? DEPTH_SLOT : point === GL.STENCIL_ATTACHMENT ? STENCIL_SLOT : COLOR_SLOT + (point & 0xf);
  const attachment = (target.attachments[slot] ??= new Attachment());
  if (attachment.object !== object) target.drawnIn = -1;
  attachment.object = object;
  attachment.storage = object instanceof WebGLRenderbuffer ? storageOf(object) : undefined;
  attachment.tileSamples = object ? samples : 0;
  attachment.isMultiview = isMultiview;
  return point !== GL.DEPTH_STENCIL_ATTACHMENT || attach(context, binding, GL.STENCIL_ATTACHMENT, object, samples);
}

/**
 * Gives the bound renderbuffer storage of one sample, and notes how many it stands for.
 * @type {(context: Context, samples: number, needsResolve: boolean, format: number, width: number, height: number) => void}
 */
export function allocate(context, samples, needsResolve, format, width, height) {
  const { gl } = context;
  if (samples && samples > gl.getParameter(GL.MAX_SAMPLES) && !gl.isContextLost())
    return context.refuse('INVALID_OPERATION', 'a renderbuffer has at most MAX_SAMPLES samples');
  gl.renderbufferStorage(GL.RENDERBUFFER, format, width, height);
  const renderbuffer = gl.getParameter(GL.RENDERBUFFER_BINDING);
  if (renderbuffer) Object.assign(storageOf(renderbuffer), { samples, needsResolve: needsResolve && samples > 0 });
}

/** @type {(context: Context, target: Target | null) => boolean} */
function isUsable(context, target) {
  if (!target?.fault) return true;
  const rule = target.swapchain
    ? "a layer's framebuffer is used while it is not shown"
    : 'attachments differ in samples';
  return (context.refuse('INVALID_FRAMEBUFFER_OPERATION', rule), false);
}

/** @type {(context: Context, cause: 'image' | 'array' | 'framebuffer') => void} */
function interrupt({ pass }, cause) {
  if (pass && headset.options.passEndsOn.includes(cause)) pass.interruption ||= cause;
}

/**
 * Comes before each write to the draw framebuffer, and says whether it may be made.
 * @param {Context} context
 */
function beginWrite(context) {
  const target = context.drawTarget;
  if (!isUsable(context, target)) return false;
  if (context.pass !== target) interrupt(context, 'framebuffer');
  context.pass = target;
  if (!target) return true;
  if (target.interruption && target.drawnIn === current.number) loseTiles(context, target);
  target.interruption = '';
  if (target.swapchain) target.swapchain.isTouched = true;
  return true;
}

/** @type {(context: Context, target: Target) => void} */
function loseTiles(context, { attachments, interruption }) {
  const { passLoses } = headset.options;
  const [color, depth] = [attachments[COLOR_SLOT], attachments[DEPTH_SLOT]];
  const losesColor = passLoses === 'all' && color.tileSamples && color.isMultiview;
  if (!losesColor && (passLoses === 'nothing' || !depth.tileSamples)) return;
  countFault(`a pass was interrupted: ${interruption}`);
  context.wipe(GL.DEPTH_BUFFER_BIT | GL.STENCIL_BUFFER_BIT | (losesColor ? GL.COLOR_BUFFER_BIT : 0));
}

/**
 * Counts and checks the draw calls of contexts, or of one context's extension.
 * @param {any[]} [owners]
 * @param {Context} [extended]
 */
export function watchDraws(owners, extended) {
  /** @param {Function} draw */
  const watch = (draw) =>
    /** @this {any} */ function () {
      const context = extended ?? contextOf(this);
      current.draws++;
      if (!beginWrite(context)) return;
      if (context.drawTarget) context.drawTarget.drawnIn = current.number;
      draw.apply(this, arguments);
    };
  wrap(DRAWS, watch, owners);
}

/** @type {(context: Context, ...corners: number[]) => boolean} */
function mayBlit(context, left, bottom, right, top, toLeft, toBottom, toRight, toTop) {
  const { readTarget, drawTarget } = context;
  if (!isUsable(context, readTarget)) return false;
  const isMoved = left !== toLeft || bottom !== toBottom || right !== toRight || top !== toTop;
  const rule = drawTarget?.samples
    ? 'a blit cannot go into a multisampled framebuffer'
    : readTarget?.samples && isMoved && 'a blit from a multisampled framebuffer needs equal rectangles';
  if (rule && headset.options.blitRules) return (context.refuse('INVALID_OPERATION', rule), false);
  return beginWrite(context);
}

/** @param {Context} context */
function mayRead(context) {
  if (!context.readTarget?.attachments[COLOR_SLOT].storage?.needsResolve) return isUsable(context, context.readTarget);
  return (context.refuse('INVALID_OPERATION', 'a multisampled renderbuffer cannot be read'), false);
}

/** @type {(context: Context, ...args: unknown[]) => true} */
function noteUpload(context) {
  for (let i = 1; i < arguments.length; i++) {
    const source = arguments[i];
    // The browser sends an `ImageData` as it does a typed array.
    const isArray = ArrayBuffer.isView(source) || source instanceof ImageData;
    if (source && typeof source === 'object') interrupt(context, isArray ? 'array' : 'image');
  }
  return true;
}

/** @param {Context} context */
function noteBindings(context) {
  const draw = context.gl.getParameter(GL.FRAMEBUFFER_BINDING);
  const read = context.isWebGl2 ? context.gl.getParameter(GL.READ_FRAMEBUFFER_BINDING) : draw;
  context.drawTarget = draw && targetOf(draw);
  context.readTarget = read && targetOf(read);
}

/** @type {[RegExp, (context: Context, ...args: any[]) => boolean | void][]} A call is made if its check gives true. */
const CHECKS = [
  [/^clear(Buffer.*)?$/, beginWrite],
  [/^blitFramebuffer$/, mayBlit],
  [/^(readPixels|copyTex(Sub)?Image[23]D)$/, mayRead],
  [/^(compressedT|t)ex(Sub)?Image[23]D$/, noteUpload],
  [/^framebuffer(Texture2D|Renderbuffer)$/, (it, binding, point, _, object) => attach(it, binding, point, object)],
  [/^framebufferTextureLayer$/, (it, binding, point, object) => attach(it, binding, point, object)],
  [/^renderbufferStorage$/, (it, _, format, width, height) => allocate(it, 0, false, format, width, height)],
  [
    /^renderbufferStorageMultisample$/,
    (it, _, samples, ...rest) => allocate(it, samples, true, rest[0], rest[1], rest[2]),
  ],
  [
    /^delete(Texture|Framebuffer)$/,
    (it, object) => !opaqueObjects.has(object) || it.refuse('INVALID_OPERATION', "a layer's objects cannot be deleted"),
  ],
];

/** @type {Record<string, (context: Context, first: number, second: number) => unknown>} Undefined asks the browser. */
const ANSWERS = {
  checkFramebufferStatus: (context, binding) => boundAt(context, binding)?.fault || undefined,
  getParameter({ drawTarget }, name) {
    if (!drawTarget?.samples) return undefined;
    return name === GL.SAMPLES ? drawTarget.samples : name === GL.SAMPLE_BUFFERS ? 1 : undefined;
  },
  getRenderbufferParameter: ({ gl }, _, name) =>
    name === GL.RENDERBUFFER_SAMPLES ? renderbuffers.get(gl.getParameter(GL.RENDERBUFFER_BINDING))?.samples : undefined,
  getFramebufferAttachmentParameter(context, binding) {
    if (!boundAt(context, binding)?.swapchain) return undefined;
    return (context.refuse('INVALID_OPERATION', "a layer's framebuffer cannot be inspected"), null);
  },
};

export function installFramebufferRules() {
  watchDraws();
  for (const [names, check] of CHECKS) {
    wrap(
      names,
      (call) =>
        // Spelt out, since handing on `arguments` would allocate, and tests count what a frame allocates.
        function (a, b, c, d, e, f, g, h, i, j, k) {
          if (check(contextOf(this), a, b, c, d, e, f, g, h, i, j, k)) call.apply(this, arguments);
        },
    );
  }
  for (const [name, answer] of Object.entries(ANSWERS)) {
    wrap(
      new RegExp(`^${name}$`),
      (ask) =>
        function (first, second) {
          const ours = answer(contextOf(this), first, second);
          return ours === undefined ? ask.apply(this, arguments) : ours;
        },
    );
  }
  wrap(
    /^(bind|delete)Framebuffer$/,
    (call) =>
      function () {
        call.apply(this, arguments);
        noteBindings(contextOf(this));
      },
  );
}
