// Runs in the page: one scene of many small objects, drawn three ways.
import { createMultiview } from '../../src/runtime.js';
import { multiply, perspective, translation } from '../../examples/cubes/matrix.js';
import { linkOriginal } from '../../test/support/link-original.js';

const EYE_SIZE = 64;
const MESHES = 16;
const TEXTURES = 8;
const EYES = [-1, 1].map((side) => ({
  projection: perspective(1, side * 0.1),
  view: translation(-side * 0.03, 0, -3),
}));

function createContext(type, calls) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 2 * EYE_SIZE, height: EYE_SIZE });
  const gl = canvas.getContext(type, { antialias: false });
  if (!calls) return gl;
  // Below the runtime's hooks, so these are the calls that reach the browser.
  for (const name in gl) {
    const native = gl[name];
    if (typeof native !== 'function') continue;
    gl[name] = (...args) => {
      calls.all++;
      if (/^draw(Arrays|Elements)/.test(name)) calls.draws++;
      return native.apply(gl, args);
    };
  }
  return gl;
}

/** The app: ordinary WebGL1 code, which binds each object's buffers and texture as it comes to it. */
function createScene(gl, program, objectCount, perEye) {
  const buffer = (target, data) => {
    const created = gl.createBuffer();
    gl.bindBuffer(target, created);
    gl.bufferData(target, data, gl.STATIC_DRAW);
    return created;
  };
  const meshes = Array.from({ length: MESHES }, () => ({
    vertices: buffer(gl.ARRAY_BUFFER, new Float32Array([0, 0, 0, 0, 1, 0, 0.2, 0, 0, 0, 1, 0, 0, 0.2, 0, 0, 1, 0])),
    indices: buffer(gl.ELEMENT_ARRAY_BUFFER, new Uint16Array([0, 1, 2])),
  }));
  const textures = Array.from({ length: TEXTURES }, (_, i) => {
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texImage2D(
      gl.TEXTURE_2D,
      0,
      gl.RGBA,
      1,
      1,
      0,
      gl.RGBA,
      gl.UNSIGNED_BYTE,
      new Uint8Array([255, i * 32, 128, 255]),
    );
    return texture;
  });
  const objects = Array.from({ length: objectCount }, (_, i) => ({
    mesh: meshes[i % MESHES],
    texture: textures[i % TEXTURES],
    tint: new Float32Array([1, 1, i / objectCount, 1]),
    model: translation((i % 40) / 10 - 2, Math.floor(i / 40) / 8 - 1.5, -i / objectCount),
  }));
  const [projection, view, model, modelView, tint] = [
    'projectionMatrix',
    'viewMatrix',
    'modelMatrix',
    'modelViewMatrix',
    'tint',
  ].map((name) => gl.getUniformLocation(program, name));
  const [position, normal] = ['position', 'normal'].map((name) => gl.getAttribLocation(program, name));
  gl.enableVertexAttribArray(position);
  gl.enableVertexAttribArray(normal);
  gl.enable(gl.DEPTH_TEST);

  const product = new Float32Array(16);
  function setCamera(eye) {
    gl.uniformMatrix4fv(projection, false, eye.projection);
    if (view) gl.uniformMatrix4fv(view, false, eye.view);
  }
  function setModelView(eye, _index, object) {
    gl.uniformMatrix4fv(modelView, false, multiply(product, eye.view, object.model));
  }
  return () => {
    gl.useProgram(program);
    perEye(setCamera);
    for (const object of objects) {
      gl.bindBuffer(gl.ARRAY_BUFFER, object.mesh.vertices);
      gl.vertexAttribPointer(position, 3, gl.FLOAT, false, 24, 0);
      gl.vertexAttribPointer(normal, 3, gl.FLOAT, false, 24, 12);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, object.mesh.indices);
      gl.bindTexture(gl.TEXTURE_2D, object.texture);
      gl.uniform4fv(tint, object.tint);
      if (model) gl.uniformMatrix4fv(model, false, object.model);
      else perEye(setModelView, object);
      gl.drawElements(gl.TRIANGLES, 3, gl.UNSIGNED_SHORT, 0);
    }
  };
}

/** The app before it was ported: WebGL1, the original shaders, and no runtime. */
function plainWay(shaders, objectCount, calls) {
  const gl = createContext('webgl', calls);
  const program = linkOriginal(gl, ...shaders);
  let eye = 0;
  const draw = createScene(gl, program, objectCount, (set, data) => set(EYES[eye], eye, data));
  function frame() {
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (eye = 0; eye < EYES.length; eye++) {
      gl.viewport(eye * EYE_SIZE, 0, EYE_SIZE, EYE_SIZE);
      draw();
    }
  }
  return { gl, frame };
}

function runtimeWay(shaders, objectCount, calls, twoPass) {
  const gl = createContext('webgl2', calls);
  const multiview = createMultiview(gl, { twoPass });
  if (!twoPass && multiview.path === 'two-pass') throw new Error('This browser has no multiview.');
  const draw = createScene(gl, multiview.createProgram(...shaders), objectCount, (set, data) =>
    multiview.perEye(set, data),
  );
  return { gl, frame: () => multiview.render(EYES, draw) };
}

const WAYS = {
  plain: plainWay,
  twoPass: (...args) => runtimeWay(...args, true),
  multiview: (...args) => runtimeWay(...args, false),
};

/** Waits for the GPU, so that no frame pays for the one before. */
function readCanvas(gl) {
  const pixels = new Uint8Array(2 * EYE_SIZE * EYE_SIZE * 4);
  gl.readPixels(0, 0, 2 * EYE_SIZE, EYE_SIZE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/** The GL calls of a steady frame, and how many bytes of its picture are drawn. */
export function countCalls(way, shaders, objectCount) {
  const calls = { all: 0, draws: 0 };
  const { gl, frame } = WAYS[way](shaders, objectCount, calls);
  frame();
  calls.all = calls.draws = 0;
  frame();
  return { ...calls, drawnBytes: readCanvas(gl).filter(Boolean).length };
}

/** `draw` runs one frame in a task of its own, which is what Chromium's script clock counts. */
export function createRunner(way, shaders, objectCount) {
  const { gl, frame } = WAYS[way](shaders, objectCount, null);
  return {
    draw: () => new Promise((resolve) => setTimeout(() => resolve(frame()))),
    finish: () => void readCanvas(gl),
  };
}
