import assert from 'node:assert/strict';
import { test } from 'node:test';

import { LearnedRules } from '../../src/one-view/eyes/learned-rules.js';
import { PROJECTION, SAME, TO_EYE } from '../../src/one-view/eyes/rules.js';
import { judge } from '../../src/one-view/probe/judge.js';
import {
  METRES,
  apply,
  drawOf,
  forSeededHeads,
  invert,
  layoutOf,
  measured,
  multiply,
  placed,
  viewsAt,
} from './support.js';

/** What an engine would send for a camera. */
function uniformsOf(camera, projection, model) {
  const view = invert(camera);
  const viewProjection = multiply(projection, view);
  return {
    model,
    projection,
    view,
    viewProjection,
    modelView: multiply(view, model),
    modelViewProjection: multiply(viewProjection, model),
    inverseProjection: invert(projection),
    inverseViewProjection: invert(viewProjection),
    camera,
    eye: camera.slice(12, 15),
    light: apply(view, [1, 2, 3, 1]).slice(0, 3),
    plane: [0, 4, 8, 12].map((i) => 0.6 * camera[i] + 0.8 * camera[i + 2]),
  };
}

function probe(views, uniformsFor, learned = new LearnedRules(), layout = layoutOf(uniformsFor(views[0], 0))) {
  const draws = views.map((view, eye) => [drawOf(layout, uniformsFor(view, eye))]);
  return { layout, ...judge({ draws, backgrounds: [0, 0] }, measured(views), learned, false) };
}

for (const kind of ['widened', 'behind the eyes', 'left eye']) {
  test(`what is learnt from the two eyes gives each of them from a view that is ${kind}`, () => {
    forSeededHeads(({ views, stereo, between, seed }) => {
      const model = placed([between(-2, 2), between(0, 2), between(-2, 2)], between(0, 6), between(0, 1));
      const ofView = ({ transform, projectionMatrix }) =>
        uniformsOf([...transform.matrix], [...projectionMatrix], model);
      const { layout, learned, objection } = probe(views, ofView);
      assert.equal(objection, null, `seed ${seed}`);
      stereo.placeFirstView(kind, METRES);
      const first = uniformsOf(multiply([...stereo.head], placed(stereo.place)), [...stereo.projection], model);
      const { values } = drawOf(layout, first);
      layout.fields.forEach(({ name }, i) => {
        const { rules, isProven } = learned.plan(layout)[i];
        for (const eye of isProven ? [0, 1] : []) {
          const derived = Float64Array.from(first[name]);
          rules[0].apply(derived, stereo.changes[eye], values);
          const isNear = (value, k) => Math.abs(value - derived[k]) < 2e-4 * (1 + Math.abs(value));
          assert.ok(ofView(views[eye])[name].every(isNear), `${name} in eye ${eye}, seed ${seed}`);
        }
        assert.ok(isProven || name === 'plane');
      });
    });
  });
}

const VIEWS = viewsAt(placed([0, 1.6, 0], 0.1));
const modelViewAt =
  (distance) =>
  ({ transform }) => ({ m: multiply(invert([...transform.matrix]), placed([distance, 0, -distance])) });

test('a matrix is proven while 32 bits hold the distance between the eyes, and is learnt later otherwise', () => {
  const near = probe(VIEWS, modelViewAt(2e4));
  assert.deepEqual(
    [near.learned.plan(near.layout)[0].rules[0], near.learned.plan(near.layout)[0].isProven],
    [TO_EYE, true],
  );
  const { learned, layout } = probe(VIEWS, modelViewAt(1e8));
  assert.equal(learned.plan(layout)[0].isProven, false);
  assert.equal(probe(VIEWS, modelViewAt(1), learned, layout).objection, null);
  assert.deepEqual([learned.plan(layout)[0].rules[0], learned.plan(layout)[0].isProven], [TO_EYE, true]);
});

test('an unset vector proves nothing, and a colour does', () => {
  const { learned, layout } = probe(VIEWS, () => ({ unset: [0, 0, 0], colour: [1, 0.5, 0] }));
  assert.deepEqual(learned.plan(layout), [
    { rules: [SAME], isProven: false },
    { rules: [SAME], isProven: true },
  ]);
});

test('a projection is found on a headset whose eyes have the same one', () => {
  const { learned, layout } = probe(viewsAt(placed([0, 0, 0]), { offCentre: 0 }), (view) => ({
    m: view.projectionMatrix,
  }));
  assert.equal(learned.plan(layout)[0].rules[0], PROJECTION);
});

test('a value of its own for each eye must stay what it was', () => {
  const { learned, layout, objection } = probe(VIEWS, (_, eye) => ({ index: [eye] }));
  assert.equal(objection, null);
  assert.match(learned.plan(layout)[0].rules[0].glsl, /gl_ViewID_OVR == 1u\) \$ = float\(1\.0+e\+0\)/);
  assert.match(
    probe(VIEWS, (_, eye) => ({ index: [eye + 2] }), learned, layout).objection,
    /"index" in program 1 differs/,
  );
});

test("the app's units are found", () => {
  const inFeet = ({ transform: { matrix } }) => ({
    view: invert([...matrix].map((it, i) => (i >= 12 && i < 15 ? it * 3.28 : it))),
  });
  assert.ok(Math.abs(probe(VIEWS, inFeet).learned.units.scale - 3.28) < 0.01);
});

test('a new program is placed by the names of its uniforms, or not at all', () => {
  const { learned } = probe(VIEWS, (view) => ({ projection: view.projectionMatrix, ...modelViewAt(1)(view) }));
  const matrix = placed([0, 0, 0]);
  const canPlace = (uniforms) => learned.canPlace(layoutOf(uniforms, 2));
  assert.deepEqual(
    [canPlace({ projection: matrix, m: matrix }), canPlace({ projection: matrix, other: matrix })],
    [true, false],
  );
});

test('a draw that one eye lacks is culled only if it is past the edge of that eye', () => {
  const objectionAt = (position) => {
    const uniforms = ({ transform, projectionMatrix }, at) => ({
      m: multiply([...projectionMatrix], invert([...transform.matrix]), placed(at)),
    });
    const layout = layoutOf(uniforms(VIEWS[0], position));
    const draws = VIEWS.map((view, eye) =>
      [[0, 1.6, -1], ...(eye ? [] : [position])].map((at) => drawOf(layout, uniforms(view, at))),
    );
    return judge({ draws, backgrounds: [0, 0] }, measured(VIEWS), new LearnedRules(), false).objection;
  };
  const leftOnly = 'program 1 draws something for the left eye only';
  assert.deepEqual(
    [
      [-2.5, 1.6, -2],
      [-0.5, 1.6, -2],
      [0, 0, 0],
      [0, 1.6, 2],
    ].map(objectionAt),
    [null, leftOnly, leftOnly, leftOnly],
  );
});
