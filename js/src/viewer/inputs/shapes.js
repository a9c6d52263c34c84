// The built-in meshes. Each fits clip space as it is, so it shows with or without a camera.

/** @import { ShapeName } from '../job.js' */

/**
 * @typedef {{ position: number[], normal: number[], tangent: number[], uv: number[] }} Vertex
 * @typedef {{ vertices: Vertex[], triangles: number[] }} Shape
 */

/**
 * Joins square sheets of vertices into one shape.
 * @param {number} cells Along each side of a sheet.
 * @param {((u: number, v: number) => Omit<Vertex, 'uv'>)[]} sheets
 * @returns {Shape}
 */
function fromSheets(cells, sheets) {
  /** @type {Shape} */
  const shape = { vertices: [], triangles: [] };
  for (const vertexAt of sheets) {
    for (let row = 0; row <= cells; row++) {
      for (let column = 0; column <= cells; column++) {
        const [here, above] = [shape.vertices.length, shape.vertices.length + cells + 1];
        const [u, v] = [column / cells, row / cells];
        shape.vertices.push({ ...vertexAt(u, v), uv: [u, v] });
        if (row < cells && column < cells) shape.triangles.push(here, here + 1, above + 1, here, above + 1, above);
      }
    }
  }
  return shape;
}

/** @type {(u: number, v: number) => Omit<Vertex, 'uv'>} */
function onSphere(u, v) {
  const [longitude, latitude] = [(u - 0.5) * 2 * Math.PI, (v - 0.5) * Math.PI];
  const ring = Math.cos(latitude);
  const normal = [ring * Math.sin(longitude), Math.sin(latitude), ring * Math.cos(longitude)];
  return { position: normal.map((x) => 0.9 * x), normal, tangent: [Math.cos(longitude), 0, -Math.sin(longitude)] };
}

/**
 * @param {number[]} right
 * @param {number[]} up
 * @param {number} half Half the side.
 * @param {number} distance From the origin.
 * @returns {(u: number, v: number) => Omit<Vertex, 'uv'>}
 */
function square(right, up, half, distance) {
  const normal = [0, 1, 2].map((i) => right[(i + 1) % 3] * up[(i + 2) % 3] - right[(i + 2) % 3] * up[(i + 1) % 3]);
  return (u, v) => ({
    position: normal.map((out, i) => distance * out + half * ((2 * u - 1) * right[i] + (2 * v - 1) * up[i])),
    normal,
    tangent: right,
  });
}

const [X, Y, Z] = [0, 1, 2].map((axis) => [0, 1, 2].map((i) => Number(i === axis)));
/** @type {(axis: number[]) => number[]} */
const minus = (axis) => axis.map((x) => -x);
const CUBE_FACES = [
  [X, Y],
  [minus(X), Y],
  [Z, Y],
  [minus(Z), Y],
  [X, Z],
  [X, minus(Z)],
];

/** @type {Record<ShapeName, Shape>} */
export const SHAPES = {
  sphere: fromSheets(24, [onSphere]),
  cube: fromSheets(
    2,
    CUBE_FACES.map(([right, up]) => square(right, up, 0.55, 0.55)),
  ),
  quad: fromSheets(8, [square(X, Y, 1, 0)]),
  points: { ...fromSheets(10, [onSphere]), triangles: [] },
};
