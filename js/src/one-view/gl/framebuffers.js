import { FOLLOW } from '../../runtime/hooks.js';
import { Resource } from './coverage.js';
import { Records, follow } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Texture, Textures } from './textures.js' */

export class Framebuffer extends Resource {
  /** @type {Map<GLenum, Texture | null>} By attachment. Null is a renderbuffer. */
  attachments = new Map();
  /** Those of its first colour attachment. */
  samples = 0;
  /** False if `drawBuffers` has turned that attachment off. */
  writesColor = true;
  /** A hash of what was drawn or copied into it. */
  drawn = 0;
  /** @type {object | null} The XR layer that what is drawn into it ends up in. */
  layer = null;
  /** It is multisampled, and reaches its layer by a blit. */
  isResolved = false;

  /** @param {WebGLFramebuffer | null} handle */
  constructor(handle) {
    super();
    this.handle = handle;
  }
}

/** Follows which framebuffers the app has bound, and what is attached to them. */
export class Framebuffers {
  records = new Records((handle) => new Framebuffer(handle));
  draw = this.records.none;
  read = this.records.none;
  #renderbuffers = new Records(() => ({ samples: 0 }));
  #gl;
  #textures;
  #onChange;

  /**
   * @param {Device} device
   * @param {Textures} textures
   * @param {() => void} onChange Runs when the draw framebuffer may lead somewhere else.
   */
  constructor(device, textures, onChange) {
    const gl = (this.#gl = device.gl);
    this.#textures = textures;
    this.#onChange = onChange;
    device.hooks.add(FOLLOW, {
      bindFramebuffer: (next) => (target, handle) => {
        next(target, handle);
        // GL refuses one that is deleted, or of another context.
        const name = target === gl.READ_FRAMEBUFFER ? gl.READ_FRAMEBUFFER_BINDING : gl.DRAW_FRAMEBUFFER_BINDING;
        if (!handle || gl.getParameter(name) === handle) this.noteBinding(target, this.records.get(handle));
      },
    });
    follow(device, 'deleteFramebuffer', (handle) => {
      if (this.read.handle === handle) this.read = this.records.none;
      if (this.draw.handle === handle) this.noteBinding(gl.DRAW_FRAMEBUFFER, this.records.none);
    });
    follow(device, 'drawBuffers', (buffers) => (this.draw.writesColor = Boolean(buffers[0])));
    this.#followAttachments(device);
  }

  /**
   * @param {GLenum} target
   * @param {Framebuffer} framebuffer
   */
  noteBinding(target, framebuffer) {
    const gl = this.#gl;
    if (target === gl.FRAMEBUFFER || target === gl.READ_FRAMEBUFFER) this.read = framebuffer;
    if (target !== gl.FRAMEBUFFER && target !== gl.DRAW_FRAMEBUFFER) return;
    this.draw = framebuffer;
    this.#onChange();
  }

  /** @param {Device} device */
  #followAttachments(device) {
    const { gl } = device;
    /** @type {(target: GLenum, samples: number) => void} */
    const allocate = (_, samples) =>
      void (this.#renderbuffers.get(gl.getParameter(gl.RENDERBUFFER_BINDING)).samples = samples);
    /** @type {(target: GLenum, at: GLenum, kind: GLenum, texture: WebGLTexture | null, level?: number, samples?: number) => void} */
    const attach = (target, at, _, texture, _level, samples = 0) =>
      this.#attach(target, at, texture, texture && this.#textures.records.get(texture), samples);
    follow(device, 'renderbufferStorage', (target) => allocate(target, 0));
    follow(device, 'renderbufferStorageMultisample', allocate);
    follow(device, 'framebufferTexture2D', (target, at, kind, texture) => attach(target, at, kind, texture));
    follow(device, 'framebufferTextureLayer', (target, at, texture) => attach(target, at, 0, texture));
    follow(device, 'framebufferRenderbuffer', (target, at, _, renderbuffer) =>
      this.#attach(target, at, renderbuffer, null, this.#renderbuffers.get(renderbuffer).samples),
    );
    device.hooks.onExtension((extension) => {
      if (!extension.framebufferTexture2DMultisampleEXT) return;
      follow(device, 'framebufferTexture2DMultisampleEXT', attach, extension);
      follow(device, 'renderbufferStorageMultisampleEXT', allocate, extension);
    });
  }

  /**
   * @param {GLenum} target
   * @param {GLenum} attachment
   * @param {object | null} handle
   * @param {Texture | null} texture
   * @param {number} samples
   */
  #attach(target, attachment, handle, texture, samples) {
    const framebuffer = target === this.#gl.READ_FRAMEBUFFER ? this.read : this.draw;
    if (!framebuffer.handle) return;
    if (handle) framebuffer.attachments.set(attachment, texture);
    else framebuffer.attachments.delete(attachment);
    if (attachment !== this.#gl.COLOR_ATTACHMENT0) return;
    framebuffer.samples = samples;
    framebuffer.layer = texture?.layer ?? null;
    framebuffer.isResolved = false;
    this.#onChange();
  }

  reset() {
    this.draw = this.read = this.records.none;
  }
}
