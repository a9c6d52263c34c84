import { Copier } from '../../runtime/copier.js';
import { Device } from '../../runtime/device.js';
import { adoptPrograms } from '../../runtime/programs/adopt.js';
import { ProgramRouter } from '../../runtime/programs/router.js';
import { Buffers } from './buffers.js';
import { Framebuffers } from './framebuffers.js';
import { after } from './hooks.js';
import { Pipeline } from './pipeline.js';
import { Textures } from './textures.js';

/** An app's WebGL2 context, followed from its first call on. Until a session uses it, it changes nothing. */
export class WatchedContext {
  /** Counts the buffers, textures and programs that the app has made. */
  made = 0;

  /** @param {WebGL2RenderingContext} context */
  constructor(context) {
    const device = (this.device = new Device(context));
    this.router = new ProgramRouter(device);
    adoptPrograms(this.router);
    this.copier = new Copier(device);
    this.textures = new Textures(device);
    this.buffers = new Buffers(device);
    this.pipeline = new Pipeline(device);
    this.framebuffers = new Framebuffers(device, this.textures);
    after(device, 'createBuffer createTexture linkProgram', () => this.made++);
    device.on('webglcontextlost', () => {
      for (const follower of [this.textures, this.buffers, this.pipeline, this.framebuffers]) follower.reset();
    });
  }
}
