// A few lines of text in VR, where the page cannot be seen.

import { multiply } from '../inputs/matrix.js';

/**
 * @import { GL } from '../gl/program.js'
 * @import { Eye } from '../inputs/cameras.js'
 * @import { Runtime } from './stage.js'
 */

const [WIDTH, HEIGHT] = [1024, 256];

/** @param {number} views */
const vertexShader = (views) => `#version 300 es
#extension GL_OVR_multiview2 : require
layout(num_views = ${views}) in;
uniform mat4 viewProjection[${views}];
out vec2 uv;
void main() {
  uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  // Below the mesh, in front of it, and tilted towards the viewer.
  gl_Position = viewProjection[gl_ViewID_OVR] * vec4(1.2 * uv.x - 0.6, -0.62 - 0.28 * uv.y, 1.0 + 0.1 * uv.y, 1.0);
}`;

const FRAGMENT_SHADER = `#version 300 es
precision mediump float;
uniform sampler2D text;
in vec2 uv;
out vec4 color;
void main() { color = texture(text, uv); }`;

export class Sign {
  #gl;
  #runtime;
  #program;
  #matrix;
  #texture;
  /** The last one, which the shader on show is least likely to need. */
  #unit;
  #canvas = new OffscreenCanvas(WIDTH, HEIGHT);
  #written = '';
  /** @type {number[][]} For each eye. */
  #matrices = [];

  /**
   * @param {GL} gl
   * @param {Runtime} runtime
   * @param {number} views
   */
  constructor(gl, runtime, views) {
    const names = Array.from({ length: views }, (_, view) => `viewProjection[${view}]`);
    const manifest = { stage: 'vertex', perView: [{ name: 'viewProjection', views: names }] };
    const program = runtime.createProgram(
      { source: vertexShader(views), manifest },
      { source: FRAGMENT_SHADER, manifest: null },
    );
    this.#gl = gl;
    this.#runtime = runtime;
    this.#program = program;
    this.#texture = gl.createTexture();
    this.#matrix = gl.getUniformLocation(program, 'viewProjection');
    this.#unit = gl.getParameter(gl.MAX_COMBINED_TEXTURE_IMAGE_UNITS) - 1;
    gl.useProgram(program);
    gl.uniform1i(gl.getUniformLocation(program, 'text'), this.#unit);
  }

  /**
   * Call it before the pass: an upload in mid-pass is reported to cost a Quest its tile memory.
   * @param {string[]} lines A title and up to three more.
   * @param {Eye[]} eyes
   */
  prepare(lines, eyes) {
    this.#matrices = eyes.map(({ projection, view }) => multiply(projection, view));
    const [gl, context] = [this.#gl, this.#canvas.getContext('2d')];
    if (!context || lines.join('\n') === this.#written) return;
    this.#written = lines.join('\n');
    context.fillStyle = '#171b25';
    context.fillRect(0, 0, WIDTH, HEIGHT);
    context.textAlign = 'center';
    lines.forEach((line, index) => {
      context.font = index === 0 ? 'bold 50px sans-serif' : '36px sans-serif';
      context.fillStyle = index === lines.length - 1 ? '#9aa4b8' : '#e7eaf1';
      context.fillText(line, WIDTH / 2, 68 + 54 * index, WIDTH - 40);
    });
    gl.activeTexture(gl.TEXTURE0 + this.#unit);
    gl.bindTexture(gl.TEXTURE_2D, this.#texture);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, gl.RGBA, gl.UNSIGNED_BYTE, this.#canvas);
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  }

  draw() {
    const gl = this.#gl;
    gl.disable(gl.DEPTH_TEST);
    gl.useProgram(this.#program);
    this.#runtime.perEye((_, index) => gl.uniformMatrix4fv(this.#matrix, false, this.#matrices[index]));
    gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
  }
}
