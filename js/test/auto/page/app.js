// A small two-pass app. What it draws is a list of parts, which a test changes between frames.
import { MIRROR_Z, invert, multiply, place } from './matrix.js';

const CORNERS = [
  0, 1, 3, 0, 3, 2, 4, 7, 5, 4, 6, 7, 0, 4, 5, 0, 5, 1, 2, 3, 7, 2, 7, 6, 0, 2, 6, 0, 6, 4, 1, 5, 7, 1, 7, 3,
];
export const CUBE = Float32Array.from(CORNERS.flatMap((corner) => [1, 2, 4].map((bit) => (corner & bit ? 1 : -1))));

export class App {
  /** @type {((eye: object) => void)[]} */
  parts = [];
  /** Run once a frame, before the eyes. */
  chores = [];
  /** Where the reference space stands in the world. */
  rig = place([0, 0, 0]);
  /** The world's units in a metre, applied to the eyes' positions alone. */
  unit = 1;
  leftHanded = false;
  /** How it gets its views from a pose. */
  viewsOf = (pose) => pose.views;
  frames = 0;

  constructor({ context = 'webgl2', layer = 'base', init = {} }) {
    this.options = { layer, init };
    this.gl = document.createElement('canvas').getContext(context, { antialias: false });
    this.gl.canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
    this.setUp();
  }

  setUp() {
    const { gl } = this;
    this.cube = this.buffer(CUBE);
    gl.enableVertexAttribArray(0);
    gl.enable(gl.DEPTH_TEST);
  }

  buffer(data) {
    const buffer = this.gl.createBuffer();
    this.gl.bindBuffer(this.gl.ARRAY_BUFFER, buffer);
    this.gl.bufferData(this.gl.ARRAY_BUFFER, data, this.gl.STATIC_DRAW);
    return buffer;
  }

  texture(colour, size = 1) {
    const { gl } = this;
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA,
      size,
      size,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      colour && Uint8Array.from(colour),
    );
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    return texture;
  }

  target(size) {
    const { gl } = this;
    const [texture, framebuffer] = [this.texture(null, size), gl.createFramebuffer()];
    gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
    gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, texture, 0);
    return { texture, framebuffer, size };
  }

  /** @returns A function that sets some uniforms and draws a cube. */
  program(name, vertex, fragment, feedback) {
    const { gl } = this;
    const program = gl.createProgram();
    for (const [type, text] of [
      [gl.VERTEX_SHADER, vertex],
      [gl.FRAGMENT_SHADER, fragment],
    ]) {
      const shader = gl.createShader(type);
      gl.shaderSource(
        shader,
        text.replace(/^(#version.*\n)?/, `$1#define SHADER_NAME ${name}\nprecision highp float;\n`),
      );
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.bindAttribLocation(program, 0, 'position');
    if (feedback) gl.transformFeedbackVaryings(program, feedback, gl.SEPARATE_ATTRIBS);
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS))
      throw new Error(`${name}: ${gl.getAttachedShaders(program).map((it) => gl.getShaderInfoLog(it))}`);
    const locations = {};
    const draw = (uniforms, buffer = this.cube, instances = 0) => {
      gl.useProgram(program);
      for (const [key, value] of Object.entries(uniforms)) {
        const location = (locations[key] ??= gl.getUniformLocation(program, key));
        if (value instanceof WebGLTexture) gl.bindTexture(gl.TEXTURE_2D, value);
        else if (value.length === 16) gl.uniformMatrix4fv(location, false, value);
        else if (value.length) gl[`uniform${value.length}fv`](location, value);
        else gl.uniform1f(location, value);
      }
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
      if (instances) gl.drawArraysInstanced(gl.TRIANGLES, 0, CORNERS.length, instances);
      else gl.drawArrays(gl.TRIANGLES, 0, CORNERS.length);
    };
    return Object.assign(draw, { program });
  }

  async enter() {
    const optionalFeatures = ['local-floor', 'layers'];
    const session = (this.session = await navigator.xr.requestSession('immersive-vr', { optionalFeatures }));
    this.space = await session.requestReferenceSpace('local-floor');
    await this.createLayer();
    const onFrame = (time, frame) => {
      this.draw(frame);
      // Last, as three.js has had it, so that an exception would end the loop.
      session.requestAnimationFrame(onFrame);
    };
    session.requestAnimationFrame(onFrame);
  }

  async createLayer() {
    const { gl, session, options } = this;
    await gl.makeXRCompatible();
    if (options.layer === 'base')
      return session.updateRenderState({
        baseLayer: (this.layer = new globalThis.XRWebGLLayer(session, gl, options.init)),
      });
    this.binding = new XRWebGLBinding(session, gl);
    this.layer = this.binding.createProjectionLayer({ depthFormat: gl.DEPTH_COMPONENT24, ...options.init });
    this.framebuffer = gl.createFramebuffer();
    session.updateRenderState({ layers: [this.layer] });
  }

  /** Binds the layer for a view, and returns its viewport. */
  bindLayer(view) {
    const { gl, binding, layer } = this;
    if (!binding) {
      const { baseLayer } = this.session.renderState;
      gl.bindFramebuffer(gl.FRAMEBUFFER, baseLayer.framebuffer);
      return baseLayer.getViewport(view);
    }
    const { colorTexture, depthStencilTexture, imageIndex, viewport } = binding.getViewSubImage(layer, view);
    gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
    for (const [at, texture] of [
      [gl.COLOR_ATTACHMENT0, colorTexture],
      [gl.DEPTH_ATTACHMENT, depthStencilTexture],
    ]) {
      if (imageIndex === null) gl.framebufferTexture2D(gl.FRAMEBUFFER, at, gl.TEXTURE_2D, texture, 0);
      else gl.framebufferTextureLayer(gl.FRAMEBUFFER, at, texture, 0, imageIndex);
    }
    return viewport;
  }

  draw(frame) {
    const { gl } = this;
    if (gl.isContextLost()) return;
    const pose = frame.getViewerPose(this.space);
    const views = this.viewsOf(pose);
    this.frames++;
    for (const chore of this.chores) chore(pose);
    views.forEach((view, index) => {
      const eye = this.#describe(view, index, pose);
      eye.bind();
      gl.enable(gl.SCISSOR_TEST);
      gl.clearColor(0.1, 0.15, 0.2, 1);
      gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
      gl.disable(gl.SCISSOR_TEST);
      for (const part of this.parts) part(eye);
    });
  }

  #describe(view, index, pose) {
    const { gl } = this;
    const local = [...view.transform.matrix].map((value, i) => (i >= 12 && i < 15 ? value * this.unit : value));
    const flip = this.leftHanded ? [MIRROR_Z] : [];
    const camera = multiply(this.rig, local, ...flip);
    const [projection, toEye] = [multiply([...view.projectionMatrix], ...flip), invert(camera)];
    const bind = () => {
      const { x, y, width, height } = this.bindLayer(view);
      gl.viewport(x, y, width, height);
      gl.scissor(x, y, width, height);
    };
    return {
      index,
      get side() {
        return view.eye;
      },
      pose,
      bind,
      camera,
      projection,
      view: toEye,
      viewProjection: multiply(projection, toEye),
      position: camera.slice(12, 15),
    };
  }
}
