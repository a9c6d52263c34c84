// An app that links its own program, under the router and with no runtime.
import { Copier } from '../../../src/runtime/copier.js';
import { ALL_VIEWS, Device } from '../../../src/runtime/device.js';
import { startLink } from '../../../src/runtime/link.js';
import { ArrayTarget } from '../../../src/runtime/target.js';
import { adoptPrograms } from '../../../src/runtime/programs/adopt.js';
import { ProgramRouter } from '../../../src/runtime/programs/router.js';
import { createCanvas, readPixels } from './app.js';

export const VERTEX = `#version 300 es
in vec2 corner; uniform vec2 tint[2]; uniform mat2 table; uniform bool on; uniform Block { float blue; }; out vec4 v;
void main() { v = vec4(tint[1].x, table[1][0], blue, on); gl_Position = vec4(corner, 0, 1); }`;
export const FRAGMENT = `#version 300 es
precision highp float; uniform sampler2D image; in vec4 v; out vec4 color;
void main() { color = v + texture(image, v.xy).r; }`;

/** Adds the uniform `extra` to the right eye's red. */
function multiviewOf(vertex) {
  return vertex
    .replace('\n', '\n#extension GL_OVR_multiview2 : require\nlayout(num_views = 2) in; uniform float extra;')
    .replace('gl_Position', 'v.r += extra * float(gl_ViewID_OVR); gl_Position');
}

export class Adopter {
  /** The names of the functions that reach the browser. */
  calls = [];

  constructor({ adopts = true } = {}) {
    const gl = (this.gl = createCanvas(2, 1).getContext('webgl2', { antialias: false }));
    for (const name in gl) {
      const native = gl[name];
      if (typeof native === 'function') gl[name] = (...args) => (this.calls.push(name), native.apply(gl, args));
    }
    if (adopts) {
      this.device = new Device(gl);
      this.router = new ProgramRouter(this.device);
      adoptPrograms(this.router);
      this.copier = new Copier(this.device);
      this.device.ready();
    }
    this.handle = this.link();
    gl.useProgram(this.handle);
    gl.uniformBlockBinding(this.handle, 0, 2);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 2, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, new Float32Array([0.6, 0, 0, 0]), gl.STATIC_DRAW);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([-1, -1, 3, -1, -1, 3]), gl.STATIC_DRAW);
    gl.enableVertexAttribArray(5);
    gl.vertexAttribPointer(5, 2, gl.FLOAT, false, 0, 0);
  }

  link() {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, text] of [
      [gl.FRAGMENT_SHADER, FRAGMENT],
      [gl.VERTEX_SHADER, VERTEX],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(shader, text);
      gl.compileShader(shader);
      gl.shaderSource(shader, 'never compiled');
      gl.attachShader(program, shader);
    }
    gl.bindAttribLocation(program, 5, 'corner');
    gl.linkProgram(program);
    return program;
  }

  /** Gives the program in use a multiview variant. */
  addMultiview(vertex = multiviewOf(VERTEX)) {
    const program = this.router.programs.get(this.handle);
    const shaders = [
      { name: 'vertex shader', source: vertex },
      { name: 'fragment shader', source: FRAGMENT },
    ];
    const linked = startLink(this.device.gl, shaders, undefined, program.attributes)();
    program.setMultiview(linked);
    return linked;
  }

  drawFlat() {
    this.gl.drawArrays(this.gl.TRIANGLES, 0, 3);
    return readPixels(this.gl, 0, 1, 1).join();
  }

  drawStereo(draw) {
    const { gl, router, copier } = this;
    const target = new ArrayTarget(this.device);
    target.resize(1, 1, 2);
    target.bind(ALL_VIEWS);
    router.multiview = true;
    copier.clear();
    draw();
    router.multiview = false;
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    return [0, 1].map((x) => {
      copier.copy(target.colorTextures[0], x, null, { x, y: 0, width: 1, height: 1 });
      return readPixels(gl, x, 1, 1).join();
    });
  }
}
