// Runs in the page: one scene of many small objects, drawn three ways.
import { createMultiview } from '../../src/runtime.js';
import { multiply, perspective, translation } from '../../examples/cubes/matrix.js';

/** @typedef {import('../../src/runtime.js').Shader & { original: string }} BenchShader */
/** @typedef {[vertex: BenchShader, fragment: BenchShader]} ShaderPair */
/** @typedef {'plain' | 'twoPass' | 'multiview'} Way */
/** @typedef {{ all: number, draws: number }} Calls */
/** @typedef {{ projection: Float32Array, view: Float32Array }} Eye */
/** @typedef {WebGLRenderingContext | WebGL2RenderingContext} Context */
/** @typedef {<Data>(set: (eye: Eye, index: number, data: Data) => void, data?: Data) => void} PerEye */

// A path in a variable, which tsc does not follow: test code has no types.
const LINK_ORIGINAL = '../../test/support/link-original.js';
/** @type {{ linkOriginal: (gl: Context, ...shaders: ShaderPair) => WebGLProgram }} */
const { linkOriginal } = await import(LINK_ORIGINAL);

const EYE_SIZE = 64;
const MESHES = 16;
const TEXTURES = 8;
const EYES = [-1, 1].map((side) => ({
  projection: perspective(1, side * 0.1),
  view: translation(-side * 0.03, 0, -3),
}));

/**
 * @param {'webgl' | 'webgl2'} type
 * @param {Calls | null} calls
 */
function createContext(type, calls) {
  const canvas = Object.assign(document.createElement('canvas'), { width: 2 * EYE_SIZE, height: EYE_SIZE });
  const gl = /** @type {Context} */ (canvas.getContext(type, { antialias: false }));
  if (!calls) return gl;
  const members = /** @type {Record<string, unknown>} */ (/** @type {unknown} */ (gl));
  // Below the runtime's hooks, so these are the calls that reach the browser.
  for (const name in gl) {
    const native = members[name];
    if (typeof native !== 'function') continue;
    members[name] = (/** @type {unknown[]} */ ...args) => {
      calls.all++;
      if (/^draw(Arrays|Elements)/.test(name)) calls.draws++;
      return native.apply(gl, args);
    };
  }
  return gl;
}

/**
 * The app: ordinary WebGL1 code, which binds each object's buffers and texture as it comes to it.
 * @param {Context} gl
 * @param {WebGLProgram} program
 * @param {number} objectCount
 * @param {PerEye} perEye
 */
function createScene(gl, program, objectCount, perEye) {
  /** @type {(target: GLenum, data: BufferSource) => WebGLBuffer} */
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
  /** @param {Eye} eye */
  function setCamera(eye) {
    gl.uniformMatrix4fv(projection, false, eye.projection);
    if (view) gl.uniformMatrix4fv(view, false, eye.view);
  }
  /**
   * @param {Eye} eye
   * @param {number} _index
   * @param {{ model: Float32Array }} object
   */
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

/**
 * The app before it was ported: WebGL1, the original shaders, and no runtime.
 * @param {ShaderPair} shaders
 * @param {number} objectCount
 * @param {Calls | null} calls
 */
function plainWay(shaders, objectCount, calls) {
  const gl = createContext('webgl', calls);
  const program = linkOriginal(gl, ...shaders);
  let eye = 0;
  const draw = createScene(gl, program, objectCount, (set, data) =>
    set(EYES[eye], eye, /** @type {Parameters<typeof set>[2]} */ (data)),
  );
  function frame() {
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    for (eye = 0; eye < EYES.length; eye++) {
      gl.viewport(eye * EYE_SIZE, 0, EYE_SIZE, EYE_SIZE);
      draw();
    }
  }
  return { gl, frame };
}

/**
 * @param {ShaderPair} shaders
 * @param {number} objectCount
 * @param {Calls | null} calls
 * @param {boolean} twoPass
 */
function runtimeWay(shaders, objectCount, calls, twoPass) {
  const gl = /** @type {WebGL2RenderingContext} */ (createContext('webgl2', calls));
  const multiview = createMultiview(gl, { twoPass });
  if (!twoPass && multiview.path === 'two-pass') throw new Error('This browser has no multiview.');
  const draw = createScene(gl, multiview.createProgram(...shaders), objectCount, (set, data) =>
    multiview.perEye(set, data),
  );
  return { gl, frame: () => multiview.render(EYES, draw) };
}

/** @type {Record<Way, typeof plainWay>} */
const WAYS = {
  plain: plainWay,
  twoPass: (...args) => runtimeWay(...args, true),
  multiview: (...args) => runtimeWay(...args, false),
};

/**
 * Waits for the GPU, so that no frame pays for the one before.
 * @param {Context} gl
 */
function readCanvas(gl) {
  const pixels = new Uint8Array(2 * EYE_SIZE * EYE_SIZE * 4);
  gl.readPixels(0, 0, 2 * EYE_SIZE, EYE_SIZE, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
  return pixels;
}

/**
 * The GL calls of a steady frame, and how many bytes of its picture are drawn.
 * @param {Way} way
 * @param {ShaderPair} shaders
 * @param {number} objectCount
 */
export function countCalls(way, shaders, objectCount) {
  const calls = { all: 0, draws: 0 };
  const { gl, frame } = WAYS[way](shaders, objectCount, calls);
  frame();
  calls.all = calls.draws = 0;
  frame();
  return { ...calls, drawnBytes: readCanvas(gl).filter(Boolean).length };
}

/**
 * `draw` runs one frame in a task of its own, which is what Chromium's script clock counts.
 * @param {Way} way
 * @param {ShaderPair} shaders
 * @param {number} objectCount
 */
export function createRunner(way, shaders, objectCount) {
  const { gl, frame } = WAYS[way](shaders, objectCount, null);
  return {
    draw: () => new Promise((resolve) => setTimeout(() => resolve(frame()))),
    finish: () => void readCanvas(gl),
  };
}
