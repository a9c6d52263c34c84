// The scene, in ordinary WebGL. Only the `perEye` line in `draw` knows of multiview.
import { setYaw, translation } from './matrix.js';

/**
 * The fields of an XRView that `setCamera` reads.
 * @typedef {object} Camera
 * @property {Float32Array} projectionMatrix
 * @property {{ position: { x: number, y: number, z: number }, inverse: { matrix: Float32Array } }} transform
 */

const SHADOW_SIZE = 1024;
const CUBES = 9;

/** Looks straight down on the ring of cubes. */
const SUN = {
  projectionMatrix: new Float32Array([0.25, 0, 0, 0, 0, 0, -0.25, 0, 0, -0.25, 0, 0, 0, -0.75, 0, 1]),
  transform: { position: { x: 0, y: 4, z: -3 }, inverse: { matrix: translation(0, 0, 0) } },
};

function cubeVertices() {
  const corners = [
    [-1, -1],
    [1, -1],
    [1, 1],
    [-1, -1],
    [1, 1],
    [-1, 1],
  ];
  /** @type {(vector: number[], axis: number) => number[]} */
  const turn = (vector, axis) => vector.map((_, i) => vector[(i + axis) % 3]);
  /** @type {(axis: number, side: number) => number[]} */
  const face = (axis, side) =>
    corners.flatMap(([u, v]) => [...turn([u * side, v, side], axis), ...turn([0, 0, side], axis)]);
  return new Float32Array([0, 1, 2].flatMap((axis) => [...face(axis, 1), ...face(axis, -1)]));
}

/** @param {WebGL2RenderingContext} gl */
function createShadowMap(gl) {
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(
    gl.TEXTURE_2D,
    0,
    gl.DEPTH_COMPONENT16,
    SHADOW_SIZE,
    SHADOW_SIZE,
    0,
    gl.DEPTH_COMPONENT,
    gl.UNSIGNED_SHORT,
    null,
  );
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.DEPTH_ATTACHMENT, gl.TEXTURE_2D, texture, 0);
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  return { texture, framebuffer, width: SHADOW_SIZE, height: SHADOW_SIZE };
}

/**
 * @param {WebGL2RenderingContext} gl
 * @param {import('./dist/runtime.js').Multiview} multiview
 * @param {WebGLProgram} program
 */
export function createScene(gl, multiview, program) {
  const names = ['projectionMatrix', 'viewMatrix', 'cameraPosition', 'modelMatrix', 'size', 'color', 'shadowMatrix'];
  const uniforms = Object.fromEntries(names.map((name) => [name, gl.getUniformLocation(program, name)]));
  const vertexArray = gl.createVertexArray();
  gl.bindVertexArray(vertexArray);
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, cubeVertices(), gl.STATIC_DRAW);
  ['position', 'normal'].forEach((name, i) => {
    const location = gl.getAttribLocation(program, name);
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 24, i * 12);
  });
  gl.useProgram(program);
  gl.uniformMatrix4fv(uniforms.shadowMatrix, false, SUN.projectionMatrix);
  gl.enable(gl.DEPTH_TEST);
  gl.clearColor(0.07, 0.09, 0.14, 1);

  const cubes = Array.from({ length: CUBES }, (_, i) => {
    const angle = (2 * Math.PI * i) / CUBES;
    const color = [0, 2, 4].map((phase) => 0.6 + 0.4 * Math.cos(angle + phase));
    return {
      model: translation(1.3 * Math.sin(angle), 0.3 * Math.sin(2 * angle) - 0.3, 1.3 * Math.cos(angle) - 3.4),
      size: [0.2, 0.2, 0.2],
      color,
    };
  });
  const objects = [...cubes, { model: translation(0, -1.2, -3.4), size: [2.2, 0.04, 2.2], color: [0.6, 0.63, 0.7] }];

  /** @param {Camera} camera */
  function setCamera({ projectionMatrix, transform }) {
    gl.uniformMatrix4fv(uniforms.projectionMatrix, false, projectionMatrix);
    gl.uniformMatrix4fv(uniforms.viewMatrix, false, transform.inverse.matrix);
    gl.uniform3f(uniforms.cameraPosition, transform.position.x, transform.position.y, transform.position.z);
  }

  function draw() {
    gl.useProgram(program);
    gl.bindVertexArray(vertexArray);
    multiview.perEye(setCamera);
    for (const { model, size, color } of objects) {
      gl.uniformMatrix4fv(uniforms.modelMatrix, false, model);
      gl.uniform3fv(uniforms.size, size);
      gl.uniform3fv(uniforms.color, color);
      gl.drawArrays(gl.TRIANGLES, 0, 36);
    }
  }

  const shadowMap = createShadowMap(gl);
  const sunViews = [SUN];
  return {
    draw,
    /**
     * Moves the cubes and draws the shadow map, which takes the program's single-view twin.
     * @param {number} seconds
     */
    update(seconds) {
      for (let i = 0; i < CUBES; i++) setYaw(cubes[i].model, seconds * 0.6 + i);
      gl.bindTexture(gl.TEXTURE_2D, null);
      multiview.render(sunViews, draw, shadowMap);
      gl.bindTexture(gl.TEXTURE_2D, shadowMap.texture);
    },
  };
}
