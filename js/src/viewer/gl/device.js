// One off-screen context: its render targets, and reading them back.

import { IMAGE_SIZE } from '../inputs/names.js';
import { BACKGROUND } from '../pixels.js';
import { Buffers, drawMesh } from './buffers.js';
import { enableMultiview, enableShaderExtensions } from './extensions.js';
import { link, reflect } from './program.js';
import { Textures } from './textures.js';

/**
 * @import { Mesh } from '../inputs/mesh.js'
 * @import { GL } from './program.js'
 */

/** @typedef {{ framebuffer: WebGLFramebuffer, colors: WebGLTexture[], depth: WebGLTexture }} Target */

// Depth cannot be read directly, so it is drawn as colour: 16 bits, in red and green.
const PACK_DEPTH = `precision highp float;
  vec4 pack(float depth) {
    float steps = floor(depth * 65535.0 + 0.5);
    return vec4(floor(steps / 256.0), mod(steps, 256.0), 0, 255) / 255.0;
  }`;
const DEPTH_SHADERS = {
  1: [
    'attribute vec4 corner; void main() { gl_Position = corner; }',
    `${PACK_DEPTH} uniform highp sampler2D map;
     void main() { gl_FragColor = pack(texture2D(map, gl_FragCoord.xy / ${IMAGE_SIZE}.0).r); }`,
  ],
  2: [
    '#version 300 es\nin vec4 corner; void main() { gl_Position = corner; }',
    `#version 300 es
     ${PACK_DEPTH} uniform highp sampler2DArray map; uniform int layer; out vec4 color;
     void main() { color = pack(texelFetch(map, ivec3(gl_FragCoord.xy, layer), 0).r); }`,
  ],
};

export class Device {
  /** @type {Map<string, Target>} */
  #targets = new Map();
  #depthProgram;
  #reader;
  #scratch;
  #drawBuffers;

  /** @param {1 | 2} version Of WebGL. */
  constructor(version) {
    const context = document
      .createElement('canvas')
      .getContext(version === 1 ? 'webgl' : 'webgl2', { antialias: false });
    if (!context) throw new Error(`this browser has no WebGL${version}`);
    const gl = /** @type {GL} */ (context);
    this.gl = gl;
    this.version = version;
    this.multiview = version === 2 ? enableMultiview(gl) : null;
    this.maxViews = this.multiview ? gl.getParameter(this.multiview.MAX_VIEWS_OVR) : 1;
    this.#drawBuffers = version === 1 ? gl.getExtension('WEBGL_draw_buffers') : null;
    this.maxColors = version === 2 || this.#drawBuffers ? gl.getParameter(WebGL2RenderingContext.MAX_DRAW_BUFFERS) : 1;
    this.lackingExtensions = enableShaderExtensions(gl, version);
    if (version === 1 && !gl.getExtension('WEBGL_depth_texture')) {
      throw new Error('this browser has no WEBGL_depth_texture');
    }
    this.textures = new Textures(gl);
    this.buffers = new Buffers(gl);
    this.#depthProgram = link(gl, DEPTH_SHADERS[version][0], DEPTH_SHADERS[version][1]);
    this.#reader = gl.createFramebuffer();
    this.#scratch = this.#createTexture('color', 1);
    gl.viewport(0, 0, IMAGE_SIZE, IMAGE_SIZE);
    gl.disable(gl.DITHER);
    gl.enable(gl.DEPTH_TEST);
    // A skybox is drawn exactly on the far plane.
    gl.depthFunc(gl.LEQUAL);
  }

  /** In WebGL2 every target is an array, so that one code reads both kinds. */
  get #textureTarget() {
    return this.version === 1 ? this.gl.TEXTURE_2D : this.gl.TEXTURE_2D_ARRAY;
  }

  /** @type {(kind: 'color' | 'depth', layers: number) => WebGLTexture} */
  #createTexture(kind, layers) {
    const { gl } = this;
    const [target, texture] = [this.#textureTarget, gl.createTexture()];
    gl.bindTexture(target, texture);
    // Of the depth formats, only the one with stencil has the same size in both versions.
    if (this.version === 2) {
      gl.texStorage3D(target, 1, kind === 'color' ? gl.RGBA8 : gl.DEPTH24_STENCIL8, IMAGE_SIZE, IMAGE_SIZE, layers);
    } else {
      const [format, type] =
        kind === 'color' ? [gl.RGBA, gl.UNSIGNED_BYTE] : [gl.DEPTH_STENCIL, WebGL2RenderingContext.UNSIGNED_INT_24_8];
      gl.texImage2D(target, 0, format, IMAGE_SIZE, IMAGE_SIZE, 0, format, type, null);
    }
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(target, filter, gl.NEAREST);
    gl.bindTexture(target, null);
    return texture;
  }

  /** @type {(attachment: number, texture: WebGLTexture, layer: number, views?: number) => void} */
  #attach(attachment, texture, layer, views = 1) {
    const { gl } = this;
    if (views > 1) this.multiview?.framebufferTextureMultiviewOVR(gl.FRAMEBUFFER, attachment, texture, 0, layer, views);
    else if (this.version === 2) gl.framebufferTextureLayer(gl.FRAMEBUFFER, attachment, texture, 0, layer);
    else gl.framebufferTexture2D(gl.FRAMEBUFFER, attachment, gl.TEXTURE_2D, texture, 0);
  }

  /**
   * Binds and clears a target.
   * @param {number} views More than one makes it a multiview target.
   * @param {number} colors How many colour attachments it has.
   */
  begin(views, colors) {
    const { gl } = this;
    const key = `${views} ${colors}`;
    const target = this.#targets.get(key) ?? this.#createTarget(views, colors);
    this.#targets.set(key, target);
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
    this.drawTo(target, [...target.colors.keys()]);
    this.#clear(BACKGROUND);
    return target;
  }

  /** @type {(views: number, colors: number) => Target} */
  #createTarget(views, colors) {
    const { gl } = this;
    const target = {
      framebuffer: gl.createFramebuffer(),
      colors: Array.from({ length: colors }, () => this.#createTexture('color', views)),
      depth: this.#createTexture('depth', views),
    };
    gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
    target.colors.forEach((texture, index) => this.#attach(gl.COLOR_ATTACHMENT0 + index, texture, 0, views));
    this.#attach(gl.DEPTH_STENCIL_ATTACHMENT, target.depth, 0, views);
    return target;
  }

  /** @param {number[]} color Bytes. */
  #clear([red, green, blue, alpha]) {
    this.gl.clearColor(red / 255, green / 255, blue / 255, alpha / 255);
    this.gl.clear(this.gl.COLOR_BUFFER_BIT | this.gl.DEPTH_BUFFER_BIT | this.gl.STENCIL_BUFFER_BIT);
  }

  /**
   * @param {Target} target The one that is bound.
   * @param {number[]} active The colour attachments to draw to.
   */
  drawTo(target, active) {
    const { gl } = this;
    const buffers = target.colors.map((_, index) => (active.includes(index) ? gl.COLOR_ATTACHMENT0 + index : gl.NONE));
    if (this.version === 2) gl.drawBuffers(buffers);
    else this.#drawBuffers?.drawBuffersWEBGL(buffers);
  }

  /** @type {(texture: WebGLTexture, layer: number) => void} */
  #bindLayer(texture, layer) {
    this.gl.bindFramebuffer(this.gl.FRAMEBUFFER, this.#reader);
    this.#attach(this.gl.COLOR_ATTACHMENT0, texture, layer);
  }

  /** @type {(texture: WebGLTexture, layer: number, size?: number) => Uint8Array} */
  readColor(texture, layer, size = IMAGE_SIZE) {
    const pixels = new Uint8Array(4 * size * size);
    this.#bindLayer(texture, layer);
    this.gl.readPixels(0, 0, size, size, this.gl.RGBA, this.gl.UNSIGNED_BYTE, pixels);
    return pixels;
  }

  /** @type {(texture: WebGLTexture, layer: number) => Uint8Array} */
  readDepth(texture, layer) {
    const { gl } = this;
    const program = this.#depthProgram;
    const [variable] = reflect(gl, program).attributes;
    const values = [-1, -1, 0, 1, 3, -1, 0, 1, -1, 3, 0, 1];
    /** @type {Mesh} */
    const mesh = { attributes: [{ variable, values }], triangles: [0, 1, 2], points: 0 };
    this.#bindLayer(this.#scratch, 0);
    gl.useProgram(program);
    gl.uniform1i(gl.getUniformLocation(program, 'layer'), layer);
    gl.activeTexture(gl.TEXTURE0);
    gl.bindTexture(this.#textureTarget, texture);
    this.buffers.bindMesh(mesh, (name) => gl.getAttribLocation(program, name));
    drawMesh(gl, mesh);
    gl.bindTexture(this.#textureTarget, null);
    return this.readColor(this.#scratch, 0);
  }

  /** After the GPU process has crashed, calls still succeed and reads give zeros, which compare as equal. */
  isAlive() {
    const color = [51, 102, 153, 204];
    this.#bindLayer(this.#scratch, 0);
    this.#clear(color);
    return this.readColor(this.#scratch, 0, 1).every((byte, at) => byte === color[at]);
  }
}
