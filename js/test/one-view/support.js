// Seeded heads, and draws made from them, for the pure parts of one-view.
import { Stereo } from '../../src/one-view/eyes/stereo.js';
import { seeded } from '../../src/viewer/inputs/random.js';

export const METRES = { scale: 1, handedness: 1 };

export function multiply(...matrices) {
  const entry = (a, b, i) => [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (i % 4)] * b[i - (i % 4) + k], 0);
  return matrices.reduce((a, b) => Array.from({ length: 16 }, (_, i) => entry(a, b, i)));
}

export const apply = (m, point) =>
  [0, 1, 2, 3].map((row) => point.reduce((sum, it, k) => sum + m[4 * k + row] * it, 0));

/** By Gauss-Jordan elimination. */
export function invert(m) {
  const rows = [0, 1, 2, 3].map((r) =>
    [0, 1, 2, 3, 4, 5, 6, 7].map((c) => (c < 4 ? m[4 * c + r] : Number(c - 4 === r))),
  );
  for (let c = 0; c < 4; c++) {
    rows.push(...rows.splice(c).sort((a, b) => Math.abs(b[c]) - Math.abs(a[c])));
    const pivot = (rows[c] = rows[c].map((it, _, row) => it / row[c]));
    rows.forEach((row, r) => r !== c && (rows[r] = row.map((it, k) => it - row[c] * pivot[k])));
  }
  return Array.from({ length: 16 }, (_, i) => rows[i % 4][4 + (i >> 2)]);
}

export function placed([x, y, z], yaw = 0, pitch = 0) {
  const [c, s, cp, sp] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return [c, 0, -s, 0, s * sp, cp, c * sp, 0, s * cp, -sp, c * cp, 0, x, y, z, 1];
}

/** The views of a headset with mirrored, off-centre frusta. */
export function viewsAt(head, { apart = 0.064, zoom = 0.9, offCentre = 0.24, cant = 0 } = {}) {
  return [-1, 1].map((side) => ({
    eye: side < 0 ? 'left' : 'right',
    projectionMatrix: Float32Array.of(
      zoom,
      0,
      0,
      0,
      0,
      0.85,
      0,
      0,
      side * offCentre,
      -0.1,
      -1.002,
      -1,
      0,
      0,
      -0.2002,
      0,
    ),
    transform: { matrix: Float32Array.from(multiply(head, placed([(side * apart) / 2, 0, 0], -side * cant))) },
  }));
}

export function measured(views) {
  const stereo = new Stereo();
  if (stereo.measure(views, 2000)) throw new Error('the views were refused');
  return stereo;
}

/** Calls `check` with 200 headsets in as many poses. `between(low, high)` gives more seeded numbers. */
export function forSeededHeads(check) {
  for (let seed = 1; seed <= 200; seed++) {
    const random = seeded(`head ${seed}`);
    const between = (low, high) => low + (high - low) * random();
    const head = placed([between(-3, 3), between(1, 2), between(-3, 3)], between(-3, 3), between(-1, 1));
    const views = viewsAt(head, {
      apart: between(0.055, 0.072),
      zoom: between(0.8, 1.2),
      offCentre: between(0.05, 0.3),
    });
    check({ views, stereo: measured(views), between, seed });
  }
}

/** A program with these uniforms, each given by a value. */
export function layoutOf(uniforms, id = 1) {
  let length = 0;
  const fields = Object.entries(uniforms).map(([name, value]) => {
    const kind = value.length === 16 ? 'matrix' : value.length > 2 ? 'vector' : 'other';
    const glslType = { 1: 'float', 16: 'mat4' }[value.length] ?? `vec${value.length}`;
    return { name, kind, glslType, at: (length += value.length) - value.length, length: value.length, isRead: true };
  });
  return { id, name: `program ${id}`, fields, length };
}

export function drawOf(layout, uniforms, rest) {
  const geometry = { resources: [], mesh: 0, instanceData: 0, columns: [] };
  const values = Float32Array.from(Object.values(uniforms).flatMap((value) => [...value]));
  return { layout, values, sampled: [], geometry, instances: 0, identity: layout.id, pictures: 0, state: 0, ...rest };
}
