import { newId } from './hash.js';
import { Register, after } from './hooks.js';
/** @import { Device } from '../../runtime/device.js' */

/** A program, texture or render target: something whose first draw calls for a look. */
export class Drawn {
  id = newId();
  /** @type {object | null} The knowledge under which a look found nothing wrong with it. */
  approvedBy = null;
  /** The round of one pass that last found it new. */
  metIn = -1;
}

export class Texture extends Drawn {
  /** Changes with its content. */
  stamp = 0;
  /** The number of the last look that saw it drawn into. */
  drawnIn = -1;
  /** @type {object | null} The XR layer that it is an image of. */
  layer = null;
}

/** Follows which texture each unit holds. */
export class Textures {
  register = new Register(() => new Texture());
  /** @type {Texture[]} By unit, then by target. */
  #bound = [];
  #unit = 0;

  /** @param {Device} device */
  constructor(device) {
    const { activeTexture, bindTexture, TEXTURE0 } = device.gl;
    const { register } = this;
    this.reset();
    device.hook({
      activeTexture: (unit) => {
        activeTexture(unit);
        this.#unit = (unit - TEXTURE0) % MOST_UNITS;
      },
      bindTexture: (target, texture) => {
        bindTexture(target, texture);
        this.#bound[this.#unit * TARGETS + targetIndex(target)] = register.get(texture);
      },
    });
    const uploads = ['texImage', 'texSubImage', 'compressedTexImage', 'compressedTexSubImage'];
    after(device, uploads.map((name) => `${name}2D ${name}3D`).join(' '), (target) => this.changed(target));
  }

  reset() {
    this.#bound = Array(MOST_UNITS * TARGETS).fill(this.register.none);
    this.#unit = 0;
  }

  /**
   * @param {number} unit
   * @param {GLenum} target
   */
  at(unit, target) {
    return this.#bound[unit * TARGETS + targetIndex(target)] ?? this.register.none;
  }

  /**
   * @param {object} layer A projection layer.
   * @param {{ colorTexture: WebGLTexture, depthStencilTexture?: WebGLTexture | null }} image One of its images.
   */
  noteImage(layer, { colorTexture, depthStencilTexture }) {
    if (colorTexture) this.register.get(colorTexture).layer = layer;
    if (depthStencilTexture) this.register.get(depthStencilTexture).layer = layer;
  }

  /** @param {GLenum} target Of the active unit. */
  changed(target) {
    this.at(this.#unit, target).stamp = newId();
  }
}

const MOST_UNITS = 256;
const TARGETS = 4;
/** @type {Partial<WebGL2RenderingContext>} */
const { TEXTURE_2D, TEXTURE_3D, TEXTURE_2D_ARRAY } = globalThis.WebGL2RenderingContext ?? {};

/** @param {GLenum} target What is none of these three is a cube map, or one of its faces. */
function targetIndex(target) {
  return target === TEXTURE_2D ? 0 : target === TEXTURE_3D ? 1 : target === TEXTURE_2D_ARRAY ? 2 : 3;
}
