import { createMultiview } from 'glsl-multiview/runtime';

import * as fragment from './shaders/half.frag';
import * as vertex from './shaders/half.vert';

// The left eye sees red in its left half, and the right eye green in its right half.
const shifted = (x) => [0.5, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, 0, 0, 1];
const eyes = [
  { projection: shifted(-0.5), position: [1, 0, 0] },
  { projection: shifted(0.5), position: [0, 1, 0] },
];

const canvas = Object.assign(document.createElement('canvas'), { width: 64, height: 32 });
const gl = canvas.getContext('webgl2', { antialias: false });
const multiview = createMultiview(gl, { onWarning: ({ message }) => console.error(message) });
const program = multiview.createProgram(vertex, fragment, { attributes: { corner: 0 } });

gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([-1, -1, 1, -1, -1, 1, 1, 1]), gl.STATIC_DRAW);
gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
gl.enableVertexAttribArray(0);
gl.clearColor(0, 0, 0, 1);

multiview.render(eyes, () => {
  gl.useProgram(program);
  multiview.perEye((eye) => {
    gl.uniformMatrix4fv(gl.getUniformLocation(program, 'projectionMatrix'), false, eye.projection);
    gl.uniform3fv(gl.getUniformLocation(program, 'cameraPosition'), eye.position);
  });
  gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
});

const colours = [8, 24, 40, 56].map((x) => {
  const pixel = new Uint8Array(4);
  gl.readPixels(x, 16, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
  return pixel.slice(0, 3).join();
});
document.title = `${multiview.path} ${colours.join(' ')}`;
