import { Register, after, before, current } from './hooks.js';
import { Drawn } from './textures.js';
/** @import { Device } from '../../runtime/device.js' */
/** @import { Texture, Textures } from './textures.js' */

export class Framebuffer extends Drawn {
  /** @type {Map<GLenum, Texture>} By attachment. */
  textures = new Map();
  /** Changes with its content. */
  stamp = 0;
  /** @type {object | null} The XR layer that what is drawn into it ends up in. */
  layer = null;
  /** It is multisampled, and reaches its layer by a blit. */
  isResolved = false;

  /** @param {WebGLFramebuffer | null} handle */
  constructor(handle) {
    super();
    this.handle = handle;
    /** What GL is given in its place. Only an `XRWebGLLayer` that was made anew has another. */
    this.actual = handle;
  }
}

/**
 * What the watcher of a frame is told.
 * @typedef {object} FramebufferListener
 * @property {(mask: number) => void} cleared
 * @property {(from: Framebuffer, to: Framebuffer | null, isWhole: boolean) => void} copied `to` is null for a read.
 */

/**
 * Follows which framebuffers are bound, and sends what the app draws into its layer somewhere else when
 * asked to. It turns aside only at a draw or a clear, so the app can still attach to its own object.
 */
export class Framebuffers {
  register = new Register((handle) => new Framebuffer(handle));
  draw = this.register.none;
  read = this.register.none;
  /** @type {object | null} The XR layer of the running frame. */
  layer = null;
  /** @type {Framebuffer | null} The last one that was given a layer's texture. */
  lastOfLayer = null;
  /** @type {{ bind(): void } | null} Takes the layer's place. */
  #destination = null;
  #isTurnedAside = false;
  /** @type {FramebufferListener | null} */
  listener = null;
  /** Runs when the app has bound another draw framebuffer. */
  onBind = () => {};
  #gl;
  #textures;

  /**
   * @param {Device} device
   * @param {Textures} textures
   */
  constructor(device, textures) {
    this.#gl = device.gl;
    this.#textures = textures;
    this.#hookBindings(device);
    this.#hookAttachments(device);
    this.#hookContent(device);
  }

  get drawsToLayer() {
    return this.layer !== null && this.draw.layer === this.layer;
  }

  /** @param {Device} device */
  #hookBindings(device) {
    const { gl } = device;
    const getParameter = current(device, 'getParameter');
    device.hook({
      bindFramebuffer: (target, handle) => this.#bind(target, handle),
      getParameter: (name) => {
        const answer = getParameter(name);
        if (answer && name === gl.DRAW_FRAMEBUFFER_BINDING) return this.draw.handle;
        return answer && name === gl.READ_FRAMEBUFFER_BINDING ? this.read.handle : answer;
      },
    });
    before(device, 'deleteFramebuffer', () => this.turnBack());
    after(device, 'deleteFramebuffer', () => this.#askGl());
  }

  /**
   * @param {GLenum} target
   * @param {WebGLFramebuffer | null} handle
   */
  #bind(target, handle) {
    const gl = this.#gl;
    if (handle && !(handle instanceof WebGLFramebuffer)) return gl.bindFramebuffer(target, handle);
    const framebuffer = this.register.get(handle);
    const forReading = target === gl.FRAMEBUFFER || target === gl.READ_FRAMEBUFFER;
    const forDrawing = target === gl.FRAMEBUFFER || target === gl.DRAW_FRAMEBUFFER;
    // A tiled GPU may write out its tiles on a change of framebuffer, so stay where we are.
    const stays = forDrawing && this.#isTurnedAside && framebuffer.layer === this.layer;
    if (!stays) gl.bindFramebuffer(target, framebuffer.actual);
    else if (forReading) gl.bindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer.actual);
    // GL refuses one that is deleted, or of another context.
    const name = forReading ? gl.READ_FRAMEBUFFER_BINDING : gl.DRAW_FRAMEBUFFER_BINDING;
    if (!stays && gl.getParameter(name) !== framebuffer.actual) return;
    if (forReading) this.read = framebuffer;
    if (!forDrawing) return;
    this.draw = framebuffer;
    this.#isTurnedAside = stays;
    this.onBind();
  }

  #askGl() {
    const gl = this.#gl;
    if (!gl.getParameter(gl.READ_FRAMEBUFFER_BINDING)) this.read = this.register.none;
    if (!gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING)) this.draw = this.register.none;
    this.onBind();
  }

  /** @param {Device} device */
  #hookAttachments(device) {
    const attaching = 'framebufferTexture2D framebufferTextureLayer framebufferRenderbuffer';
    before(device, `${attaching} checkFramebufferStatus getFramebufferAttachmentParameter drawBuffers`, () =>
      this.turnBack(),
    );
    after(device, 'framebufferTexture2D', (target, at, kind, texture) => this.#attached(target, at, texture));
    after(device, 'framebufferTextureLayer', (target, at, texture) => this.#attached(target, at, texture));
    after(device, 'framebufferRenderbuffer', (target, at) => this.#attached(target, at, null));

    const getExtension = current(device, 'getExtension');
    device.hook({
      getExtension: (name) => {
        /** @type {any} */
        const extension = getExtension(name);
        if (extension?.framebufferTexture2DMultisampleEXT) this.#hookMultisampled(device, extension);
        return extension;
      },
    });
  }

  /**
   * @param {Device} device
   * @param {any} extension `WEBGL_multisampled_render_to_texture`
   */
  #hookMultisampled(device, extension) {
    if (this.#hookedExtensions.has(extension)) return;
    this.#hookedExtensions.add(extension);
    const attach = extension.framebufferTexture2DMultisampleEXT.bind(extension);
    /** @type {(...args: any[]) => void} */
    const framebufferTexture2DMultisampleEXT = (target, at, kind, texture, level, samples) => {
      this.turnBack();
      attach(target, at, kind, texture, level, samples);
      this.#attached(target, at, texture);
    };
    device.hook({ framebufferTexture2DMultisampleEXT }, extension);
  }

  #hookedExtensions = new WeakSet();

  /**
   * @param {GLenum} target
   * @param {GLenum} attachment
   * @param {WebGLTexture | null} handle
   */
  #attached(target, attachment, handle) {
    const framebuffer = target === this.#gl.READ_FRAMEBUFFER ? this.read : this.draw;
    const texture = this.#textures.register.get(handle);
    if (!framebuffer.handle) return;
    if (handle) framebuffer.textures.set(attachment, texture);
    else framebuffer.textures.delete(attachment);
    if (attachment !== this.#gl.COLOR_ATTACHMENT0) return;
    framebuffer.layer = texture.layer;
    framebuffer.isResolved = false;
    if (texture.layer) this.lastOfLayer = framebuffer;
    this.onBind();
  }

  /** @param {Device} device */
  #hookContent(device) {
    const { gl } = device;
    const clearing = (/** @type {number} */ mask) => {
      this.listener?.cleared(mask);
      this.turnAside();
    };
    before(device, 'clear', clearing);
    before(device, 'clearBufferfv clearBufferiv clearBufferuiv clearBufferfi', (buffer) =>
      clearing(buffer === gl.COLOR ? gl.COLOR_BUFFER_BIT : gl.DEPTH_BUFFER_BIT),
    );
    before(device, 'readPixels', () => this.listener?.copied(this.read, null, false));
    before(device, 'copyTexImage2D copyTexSubImage2D copyTexSubImage3D', (target) => {
      this.#textures.changed(target);
      this.listener?.copied(this.read, null, false);
    });
    before(device, 'blitFramebuffer', (x0, y0, x1, y1, toX0, toY0, toX1, toY1) => {
      const isWhole = !x0 && !y0 && !toX0 && !toY0 && x1 === toX1 && y1 === toY1;
      // What it would resolve was drawn at the destination already.
      if (this.#destination && this.drawsToLayer && this.read.layer === this.layer && this.read.isResolved)
        return false;
      this.listener?.copied(this.read, this.draw, isWhole);
      this.turnBack();
    });
    before(device, 'invalidateFramebuffer invalidateSubFramebuffer', (target) => {
      return !(this.#destination && this.drawsToLayer && target !== gl.READ_FRAMEBUFFER);
    });
  }

  /** @param {{ bind(): void } | null} destination Where the layer's draws go from now on. Null is the layer itself. */
  sendLayerTo(destination) {
    this.turnBack();
    this.#destination = destination;
  }

  /** Call it before a draw. */
  turnAside() {
    if (this.#isTurnedAside || !this.#destination || !this.drawsToLayer) return;
    this.#destination.bind();
    this.#isTurnedAside = true;
  }

  turnBack() {
    if (this.#isTurnedAside) this.rebind();
  }

  /** Gives GL the app's bindings again. */
  rebind() {
    const gl = this.#gl;
    this.#isTurnedAside = false;
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.draw.actual);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.read.actual);
  }

  reset() {
    this.draw = this.read = this.register.none;
    this.#destination = null;
    this.#isTurnedAside = false;
  }
}
