import { Copier } from '../../runtime/copier.js';
import { Device } from '../../runtime/device.js';
import { adoptPrograms } from '../../runtime/programs/adopt.js';
import { ProgramRouter } from '../../runtime/programs/router.js';
import { Buffers } from './buffers.js';
import { Coverage } from './coverage.js';
import { Framebuffers } from './framebuffers.js';
import { Pipeline } from './pipeline.js';
import { Redirect } from './redirect.js';
import { Textures } from './textures.js';
import { Uploads } from './uploads.js';
import { VertexArrays } from './vertex-arrays.js';
/** @import { Pass, Target } from './redirect.js' */

/**
 * An app's WebGL2 context, followed from its first call on. Outside the frames of a session it changes nothing.
 * methods.js says what is done with each of its methods.
 */
export class WatchedContext {
  coverage = new Coverage();
  /** @type {{ attach: Function, allocate: Function } | null} */
  #renderToTexture = null;

  /** @param {WebGL2RenderingContext} context */
  constructor(context) {
    const device = (this.device = new Device(context, { onWarning() {} }));
    // First, so that it gets the extension's functions before they are hooked.
    device.hooks.onExtension((extension) => {
      const { framebufferTexture2DMultisampleEXT: attach, renderbufferStorageMultisampleEXT: allocate } = extension;
      if (attach) this.#renderToTexture = { attach: attach.bind(extension), allocate: allocate.bind(extension) };
    });
    this.router = new ProgramRouter(device);
    adoptPrograms(this.router);
    this.copier = new Copier(device);
    this.textures = new Textures(device, this.coverage);
    this.buffers = new Buffers(device, this.coverage);
    this.vertexArrays = new VertexArrays(device, this.buffers, this.coverage);
    this.pipeline = new Pipeline(device, this.copier.state);
    /** @type {Framebuffers} */
    this.framebuffers = new Framebuffers(device, this.textures, () => this.redirect.update());
    /** @type {Redirect} */
    this.redirect = new Redirect(this.router, this.framebuffers, this.pipeline);
    this.uploads = new Uploads(device, this.textures, this.redirect);
    device.hooks.on('webglcontextlost', () => {
      const { textures, buffers, vertexArrays, pipeline, framebuffers, redirect, uploads } = this;
      for (const part of [textures, buffers, vertexArrays, pipeline, framebuffers, redirect, uploads]) part.reset();
    });
  }

  /** The functions of `WEBGL_multisampled_render_to_texture`, for targets of our own. */
  get renderToTexture() {
    return this.device.context.getExtension('WEBGL_multisampled_render_to_texture') ? this.#renderToTexture : null;
  }

  /**
   * @param {object} layer The app's.
   * @param {Pass} pass
   * @param {Target | null} target Takes the layer's place.
   * @param {number} probe The number of the frame's recording, or -1.
   */
  beginFrame(layer, pass, target, probe) {
    this.textures.setProbe(probe);
    this.buffers.setProbe(probe);
    this.redirect.beginFrame(layer, pass, target);
  }

  endFrame() {
    this.textures.setProbe(-1);
    this.buffers.setProbe(-1);
    this.redirect.endFrame();
  }

  dispose() {
    this.copier.dispose();
    this.device.hooks.removeAll();
  }
}
