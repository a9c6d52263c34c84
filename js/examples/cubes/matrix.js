// Column-major 4x4 matrices, as WebGL and WebXR use.

/**
 * @param {number} x
 * @param {number} y
 * @param {number} z
 */
export function translation(x, y, z) {
  return new Float32Array([1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1]);
}

/**
 * A vertical field of view of about 70 degrees. `skew` moves it off centre, as a headset's is.
 * @param {number} aspect
 * @param {number} [skew]
 * @param {Float32Array} [out]
 */
export function perspective(aspect, skew = 0, out = new Float32Array(16)) {
  const focal = 1.4;
  const near = 0.1;
  const far = 100;
  out[0] = focal / aspect;
  out[5] = focal;
  out[8] = skew;
  out[10] = (far + near) / (near - far);
  out[11] = -1;
  out[14] = (2 * far * near) / (near - far);
  return out;
}

/**
 * `out` must not be `a` or `b`.
 * @param {Float32Array} out
 * @param {Float32Array} a
 * @param {Float32Array} b
 */
export function multiply(out, a, b) {
  for (let column = 0; column < 16; column += 4) {
    for (let row = 0; row < 4; row++) {
      out[column + row] =
        a[row] * b[column] + a[row + 4] * b[column + 1] + a[row + 8] * b[column + 2] + a[row + 12] * b[column + 3];
    }
  }
  return out;
}

/**
 * Turns a matrix to `angle` about the vertical, and keeps its place.
 * @param {Float32Array} matrix
 * @param {number} angle
 */
export function setYaw(matrix, angle) {
  matrix[0] = matrix[10] = Math.cos(angle);
  matrix[8] = Math.sin(angle);
  matrix[2] = -matrix[8];
}
