import { linkProgram } from './program.js';
import { VERSION } from './shader.js';
/** @import { Device } from './device.js' */

const COPY_SHADERS = [
  `out vec2 uv;
void main() {
  uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
  gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);
}`,
  `precision highp float;
uniform highp sampler2DArray image;
uniform float layer;
in vec2 uv;
out vec4 color;
void main() { color = texture(image, vec3(uv, layer)); }`,
];

/** Copies layers of a texture array by drawing them, since a blit cannot write to an antialiased canvas. */
export class Copier {
  #generation = -1;
  /** @type {WebGLProgram | null} */
  #program = null;
  /** @type {WebGLUniformLocation | null} */
  #layer = null;
  /** @type {WebGLVertexArrayObject | null} */
  #vertexArray = null;

  /** @param {Device} device */
  constructor(device) {
    const { gl } = device;
    this.device = device;
    /** What would change the copy if the app left it on. */
    this.capabilities = [
      gl.BLEND,
      gl.CULL_FACE,
      gl.DEPTH_TEST,
      gl.STENCIL_TEST,
      gl.SAMPLE_COVERAGE,
      gl.SAMPLE_ALPHA_TO_COVERAGE,
    ];
    this.wasEnabled = this.capabilities.map(() => false);
  }

  #create() {
    const { gl, generation } = this.device;
    const sources = COPY_SHADERS.map((body) => `${VERSION}\n${body}`);
    this.#program = linkProgram(
      gl,
      sources.map((source) => ({ name: 'copy shader', source, compiled: source })),
      new Map(),
    );
    this.#layer = this.#program && gl.getUniformLocation(this.#program, 'layer');
    this.#vertexArray = gl.createVertexArray();
    this.#generation = generation;
  }

  /**
   * Draws a layer over the viewport, and leaves the app's state as it found it.
   * @param {WebGLTexture} texture
   * @param {number} layer
   */
  copy(texture, layer) {
    const { capabilities, wasEnabled } = this;
    const { gl, generation } = this.device;
    if (generation !== this.#generation) this.#create();
    const program = gl.getParameter(gl.CURRENT_PROGRAM);
    const vertexArray = gl.getParameter(gl.VERTEX_ARRAY_BINDING);
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0);
    const boundTexture = gl.getParameter(gl.TEXTURE_BINDING_2D_ARRAY);
    const sampler = gl.getParameter(gl.SAMPLER_BINDING);
    for (let i = 0; i < capabilities.length; i++) {
      wasEnabled[i] = gl.isEnabled(capabilities[i]);
      if (wasEnabled[i]) gl.disable(capabilities[i]);
    }

    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#vertexArray);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.bindSampler(0, null);
    gl.uniform1f(this.#layer, layer);
    gl.drawArrays(gl.TRIANGLES, 0, 3);

    for (let i = 0; i < capabilities.length; i++) if (wasEnabled[i]) gl.enable(capabilities[i]);
    gl.bindSampler(0, sampler);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, boundTexture);
    gl.activeTexture(unit);
    gl.bindVertexArray(vertexArray);
    gl.useProgram(program);
  }

  dispose() {
    const { gl, generation } = this.device;
    if (generation !== this.#generation) return;
    gl.deleteProgram(this.#program);
    gl.deleteVertexArray(this.#vertexArray);
    this.#generation = -1;
  }
}
