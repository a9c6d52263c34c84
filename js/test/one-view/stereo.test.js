import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Stereo } from '../../src/one-view/eyes/stereo.js';
import { METRES, apply, forSeededHeads, invert, placed, viewsAt } from './support.js';

for (const kind of ['widened', 'behind the eyes']) {
  test(`a view that is ${kind} sees all that either eye sees`, () => {
    forSeededHeads(({ stereo, between, seed }) => {
      stereo.placeFirstView(kind, METRES);
      for (const eye of [0, 1]) {
        const [x, y, depth] = [Math.sign(between(-1, 1)), between(-1, 1), 0.1 + between(0, 3) ** 4];
        const ray = apply(invert(stereo.projections[eye]), [x, y, 0, 1]);
        const point = [0, 1, 2].map((i) => (ray[i] / -ray[2]) * depth + stereo.places[eye][i] - stereo.place[i]);
        const [clipX, clipY, , w] = apply(stereo.projection, [...point, 1]);
        assert.ok(Math.max(Math.abs(clipX), Math.abs(clipY)) <= w * 1.0001, `seed ${seed}`);
      }
    });
  });
}

test("a widened view keeps the left eye's place, middle ray and vertical field", () => {
  forSeededHeads(({ stereo, seed }) => {
    stereo.placeFirstView('widened', METRES);
    const [ours, its] = [stereo.projection, stereo.projections[0]].map((m) => [m[8] / m[0], m[9] / m[5], m[5]]);
    assert.deepEqual([...stereo.place], [0, 0, 0]);
    assert.ok(
      ours.every((value, i) => Math.abs(value - its[i]) < 1e-6),
      `seed ${seed}`,
    );
  });
});

test('the empty view sees nothing within 1,000 km', () => {
  forSeededHeads(({ stereo, between }) => {
    stereo.placeFirstView('widened', METRES);
    const [, , z, w] = apply(stereo.emptyProjection, [0, 0, -(10 ** between(-2, 6)), 1]);
    assert.ok(z < -w);
  });
});

test('eyes count as parallel while the error is under half a pixel', () => {
  const verdict = (cant, width) => new Stereo().measure(viewsAt(placed([0, 1.6, 0], 1), { cant }), width);
  const refused = 'the eyes are not parallel';
  assert.deepEqual([verdict(5e-5, 2064), verdict(2e-4, 2064), verdict(2e-4, 500)], [null, refused, null]);
});

test('a third view, and a projection that is no plain frustum, are refused', () => {
  const views = viewsAt(placed([0, 0, 0]));
  assert.match(new Stereo().measure([...views, views[0]], 100), /just a left and a right/);
  views[1].projectionMatrix[1] = 0.1;
  assert.match(new Stereo().measure(views, 100), /not plain frusta/);
});
