// One app's GL code, which runs unchanged on plain WebGL1 and on the runtime.
import { multiply, perspective, translation } from '../../../examples/cubes/matrix.js';

/** A camera with the shape of an XRView. */
export function camera(x, skew) {
  const position = { x, y: 0, z: 0 };
  return {
    projectionMatrix: perspective(1, skew),
    transform: { position, inverse: { matrix: translation(-x, 0, 0) } },
  };
}

export const EYES = [camera(-0.3, -0.2), camera(0.3, 0.2)];

/** The nearer is drawn first, so a missing depth buffer shows. */
const OBJECTS = [
  { model: translation(-0.2, 0, -1.5), color: new Float32Array([0.9, 0.1, 0.1]) },
  { model: translation(0.3, 0.2, -2), color: new Float32Array([0.1, 0.9, 0.1]) },
];

function createTexture(gl) {
  gl.activeTexture(gl.TEXTURE3);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array([200, 150, 100, 255]));
}

/** `perEye(setUniforms, data)` runs the callback for the eye or eyes being drawn. */
export function createScene(gl, program, perEye) {
  const at = (name) => gl.getUniformLocation(program, name);
  const [projection, modelView, model, eye, color] = [
    'projectionMatrix',
    'modelViewMatrix',
    'modelMatrix',
    'cameraPosition',
    'lights[1].color',
  ].map(at);

  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(
    gl.ARRAY_BUFFER,
    new Float32Array([-0.6, -0.5, 0, 0.3, 0.6, -0.5, 0, 0.6, 0, 0.6, 0, 0.9]),
    gl.STATIC_DRAW,
  );
  for (const [name, size, offset] of [
    ['position', 3, 0],
    ['centroid', 1, 12],
  ]) {
    const location = gl.getAttribLocation(program, name);
    if (location < 0) continue;
    gl.enableVertexAttribArray(location);
    gl.vertexAttribPointer(location, size, gl.FLOAT, false, 16, offset);
  }
  createTexture(gl);
  gl.enable(gl.DEPTH_TEST);
  gl.clearColor(0, 0, 0.2, 1);

  // Set once and never again, so they must reach whichever GL program draws.
  gl.useProgram(program);
  gl.uniform1i(at('texture'), 3);
  gl.uniform1i(at('tinted'), true);
  gl.uniform3f(at('lights[0].color'), 0.1, 0.2, 0.9);
  gl.uniform1f(at('lights[0].smooth'), 0.3);
  gl.uniform1fv(at('lights[1].smooth'), [0.8]);
  gl.uniform2fv(at('nudges'), [0.1, 0, 9, 9, 0, -0.1]);
  gl.uniform2f(at('nudges[1]'), -0.05, 0.05);

  const product = new Float32Array(16);
  function setEye({ projectionMatrix, transform }) {
    gl.uniformMatrix4fv(projection, false, projectionMatrix);
    gl.uniform3f(eye, transform.position.x, transform.position.y, transform.position.z);
  }
  function setModelView(view, _index, object) {
    gl.uniformMatrix4fv(modelView, false, multiply(product, view.transform.inverse.matrix, object.model));
  }
  return function draw() {
    gl.useProgram(program);
    perEye(setEye);
    for (const object of OBJECTS) {
      gl.uniformMatrix4fv(model, false, object.model);
      gl.uniform3fv(color, object.color);
      perEye(setModelView, object);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
  };
}
