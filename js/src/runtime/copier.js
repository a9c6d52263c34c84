import { startLink } from './link.js';
import { VERSION } from './shader.js';
import { AppState } from './state.js';
/** @import { Device } from './device.js' */
/** @import { Viewport } from './index.js' */

const COPY_SHADERS = [
  'void main(){gl_Position=vec4(gl_VertexID%2*4-1,gl_VertexID/2*4-1,0,1);}',
  // `texelFetch` obeys no filter or wrap mode, and `gl_FragCoord` no clip control.
  `precision highp float;uniform highp sampler2DArray image;uniform vec4 area;uniform int layer;out vec4 color;
void main(){vec2 at=(gl_FragCoord.xy-area.xy)/area.zw;
color=texelFetch(image,ivec3(fract(at)*vec2(textureSize(image,0)),layer+int(at.x)),0);}`,
];

/** Clears framebuffers, and copies layers of texture arrays to them. Both leave the app's state as it was, and obey none of it. */
export class Copier {
  #device;
  #generation = -1;
  /** @type {WebGLProgram | null} */
  #program = null;
  /** @type {(WebGLUniformLocation | null)[]} */
  #locations = [];
  /** @type {WebGLVertexArrayObject | null} */
  #vertexArray = null;
  /** @type {WebGLSampler | null} Makes a texture complete, whatever its own filters. */
  #sampler = null;
  #spoilsClear;
  #spoilsCopy;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = (this.#device = device);
    this.state = new AppState(device);
    this.#spoilsClear = [gl.SCISSOR_TEST, gl.RASTERIZER_DISCARD, gl.DITHER];
    this.#spoilsCopy = [
      ...this.#spoilsClear,
      gl.BLEND,
      gl.CULL_FACE,
      gl.DEPTH_TEST,
      gl.STENCIL_TEST,
      gl.SAMPLE_COVERAGE,
      gl.SAMPLE_ALPHA_TO_COVERAGE,
    ];
  }

  /** Links its program, which `copy` would otherwise wait for. */
  prepare() {
    const { gl, generation } = this.#device;
    if (generation === this.#generation) return;
    const program = (this.#program = startLink(
      gl,
      COPY_SHADERS.map((body) => ({ name: 'copy shader', source: `${VERSION}\n${body}` })),
    )());
    this.#locations = ['area', 'layer'].map((name) => program && gl.getUniformLocation(program, name));
    this.#vertexArray = gl.createVertexArray();
    const sampler = (this.#sampler = gl.createSampler());
    for (const filter of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER])
      gl.samplerParameteri(sampler, filter, gl.NEAREST);
    this.#generation = generation;
  }

  /**
   * Clears all of the bound framebuffer.
   * @param {(gl: WebGL2RenderingContext) => void} clear By default, to the app's clear values.
   */
  clear(clear = clearAll) {
    const wasOff = this.#begin(this.#spoilsClear);
    clear(this.#device.gl);
    this.#end(wasOff);
  }

  /**
   * Copies a layer by drawing it, since a blit cannot write to an antialiased canvas.
   * @param {WebGLTexture} texture
   * @param {number} layer
   * @param {WebGLFramebuffer | null} framebuffer
   * @param {Viewport} area
   * @param {number} [count] Layers in all. The later ones go to the right of `area`, side by side.
   */
  copy(texture, layer, framebuffer, { x, y, width, height }, count = 1) {
    const { gl } = this.#device;
    this.prepare();
    const { viewport } = this.state;
    const boundFramebuffer = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
    const program = gl.getParameter(gl.CURRENT_PROGRAM);
    const vertexArray = gl.getParameter(gl.VERTEX_ARRAY_BINDING);
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0);
    const boundTexture = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const sampler = gl.getParameter(gl.SAMPLER_BINDING);

    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, framebuffer);
    const wasOff = this.#begin(this.#spoilsCopy);
    gl.viewport(x, y, width * count, height);
    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#vertexArray);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.bindSampler(0, this.#sampler);
    gl.uniform4f(this.#locations[0], x, y, width, height);
    gl.uniform1i(this.#locations[1], layer);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
    this.#end(wasOff);

    gl.bindSampler(0, sampler);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, boundTexture);
    gl.activeTexture(unit);
    gl.bindVertexArray(vertexArray);
    gl.useProgram(program);
    gl.viewport(viewport.x, viewport.y, viewport.width, viewport.height);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, boundFramebuffer);
  }

  /**
   * @param {GLenum[]} capabilities
   * @returns {boolean} Whether the app had turned off the canvas's draw buffer.
   */
  #begin(capabilities) {
    const { gl } = this.#device;
    this.state.suspend(capabilities);
    const wasOff = !gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING) && gl.getParameter(gl.DRAW_BUFFER0) === gl.NONE;
    if (wasOff) gl.drawBuffers([gl.BACK]);
    return wasOff;
  }

  /** @param {boolean} wasOff */
  #end(wasOff) {
    const { gl } = this.#device;
    if (wasOff) gl.drawBuffers([gl.NONE]);
    this.state.resume();
  }

  dispose() {
    const { gl, generation } = this.#device;
    if (generation !== this.#generation) return;
    gl.deleteProgram(this.#program);
    gl.deleteVertexArray(this.#vertexArray);
    gl.deleteSampler(this.#sampler);
    this.#generation = -1;
  }
}

/** @param {WebGL2RenderingContext} gl */
function clearAll(gl) {
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
}
