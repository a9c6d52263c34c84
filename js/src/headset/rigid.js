// Rotations with a translation.

/** @typedef {{ position: number[], orientation: number[] }} Rigid The orientation is a unit quaternion: x, y, z, w. */

/**
 * Turned about y, then x, then z.
 * @param {number[]} position
 * @returns {Rigid}
 */
export function placed(position, yaw = 0, pitch = 0, roll = 0) {
  const [y, x, z] = [yaw, pitch, roll].map((angle) => [Math.sin(angle / 2), Math.cos(angle / 2)]);
  const orientation = turnBy(turnBy([0, y[0], 0, y[1]], [x[0], 0, 0, x[1]]), [0, 0, z[0], z[1]]);
  return { position: [...position], orientation };
}

/** @type {(a: number[], b: number[]) => number[]} */
function turnBy([ax, ay, az, aw], [bx, by, bz, bw]) {
  return [
    aw * bx + ax * bw + ay * bz - az * by,
    aw * by - ax * bz + ay * bw + az * bx,
    aw * bz + ax * by - ay * bx + az * bw,
    aw * bw - ax * bx - ay * by - az * bz,
  ];
}

/** @type {(orientation: number[]) => number[]} */
const conjugate = ([x, y, z, w]) => [-x, -y, -z, w];

/** @type {(orientation: number[], vector: number[]) => number[]} */
const rotate = (orientation, vector) => turnBy(turnBy(orientation, [...vector, 0]), conjugate(orientation)).slice(0, 3);

/** @type {(outer: Rigid, inner: Rigid) => Rigid} */
export function compose(outer, inner) {
  return {
    position: rotate(outer.orientation, inner.position).map((value, i) => value + outer.position[i]),
    orientation: turnBy(outer.orientation, inner.orientation),
  };
}

/** @type {(rigid: Rigid) => Rigid} */
export function invert({ position, orientation }) {
  const back = conjugate(orientation);
  return { position: rotate(back, position).map((value) => -value), orientation: back };
}

/** @param {Rigid} rigid */
export function matrixOf({ position, orientation }) {
  const axis = (/** @type {number[]} */ ...unit) => [...rotate(orientation, unit), 0];
  return Float32Array.of(...axis(1, 0, 0), ...axis(0, 1, 0), ...axis(0, 0, 1), ...position, 1);
}
