// Matrices by columns, in doubles.

export function multiply(...matrices) {
  const product = (a, b) =>
    Array.from({ length: 16 }, (_, i) =>
      [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (i % 4)] * b[i - (i % 4) + k], 0),
    );
  return matrices.reduce(product);
}

export function transform(m, point) {
  return [0, 1, 2].map((row) => [...point, 1].reduce((sum, value, k) => sum + m[4 * k + row] * value, 0));
}

export function invert(m) {
  return [...new DOMMatrix([...m]).inverse().toFloat64Array()];
}

/** Scales, turns about y, then moves. */
export function place([x, y, z], scale = 1, yaw = 0) {
  const [c, s] = [Math.cos(yaw) * scale, Math.sin(yaw) * scale];
  return [c, 0, -s, 0, 0, scale, 0, 0, s, 0, c, 0, x, y, z, 1];
}

export const MIRROR_Z = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -1, 0, 0, 0, 0, 1];
