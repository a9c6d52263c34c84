// 4x4 matrices, column by column as WebGL takes them.

/** @typedef {number[]} Matrix */

/** @param {(column: number, row: number) => number} element */
function build(element) {
  return Array.from({ length: 16 }, (_, index) => element(index >> 2, index & 3));
}

export const IDENTITY = build((column, row) => Number(column === row));

/** @param {Matrix[]} matrices */
export function multiply(...matrices) {
  return matrices.reduce((a, b) =>
    build((column, row) => [0, 1, 2, 3].reduce((sum, k) => sum + a[k * 4 + row] * b[column * 4 + k], 0)),
  );
}

/** @param {Matrix} matrix */
export function transpose(matrix) {
  return build((column, row) => matrix[row * 4 + column]);
}

/** @param {Matrix} matrix */
export function invert(matrix) {
  return [...new DOMMatrix(matrix).inverse().toFloat64Array()];
}

/** @type {(x: number, y: number, z: number) => Matrix} */
export const translation = (x, y, z) => [...IDENTITY.slice(0, 12), x, y, z, 1];

/** @type {(factor: number) => Matrix} */
export const scaling = (factor) => IDENTITY.map((value, index) => (index < 12 ? value * factor : value));

/**
 * Turns about x, y and z, in radians.
 * @type {(x: number, y: number, z: number) => Matrix}
 */
export const rotation = (x, y, z) => {
  const degrees = 180 / Math.PI;
  return [...new DOMMatrix().rotate(x * degrees, y * degrees, z * degrees).toFloat64Array()];
};

/**
 * A perspective projection, from the tangents of its four half-angles.
 * @param {{ left: number, right: number, down: number, up: number, near: number, far: number }} frustum
 * @returns {Matrix}
 */
export function perspective({ left, right, down, up, near, far }) {
  const [width, height, depth] = [left + right, down + up, near - far];
  return [
    [2 / width, 0, 0, 0],
    [0, 2 / height, 0, 0],
    [(right - left) / width, (up - down) / height, (far + near) / depth, -1],
    [0, 0, (2 * far * near) / depth, 0],
  ].flat();
}

/**
 * The top left corner, for a smaller matrix type.
 * @param {Matrix} matrix
 * @param {{ columns: number, rows: number }} type
 */
export function crop(matrix, { columns, rows }) {
  return matrix.filter((_, index) => index >> 2 < columns && (index & 3) < rows);
}
