import assert from 'node:assert/strict';
import { test } from 'node:test';

import { LearnedRules } from '../../src/one-view/eyes/learned-rules.js';
import { judge } from '../../src/one-view/probe/judge.js';
import { findReaction } from '../../src/one-view/probe/trial.js';
import { apply, drawOf, forSeededHeads, invert, layoutOf, measured, multiply, placed, viewsAt } from './support.js';

/** Two probes and a trial, with a head that speeds up. `sceneAt(frame, head)` gives a model matrix and a clock. */
function tryScene(between, sceneAt, times = [0, 14, 28]) {
  const [yaw, turn, drift] = [between(-3, 3), between(-0.01, 0.01), between(-0.003, 0.003)];
  const learned = new LearnedRules();
  let layout;
  const frames = [0, 1, 2].map((frame) => {
    const head = placed([drift * frame, 1.6, 0], yaw + turn * frame ** 1.5);
    const { model, clock = 1, shadow = placed([0, 0, 0]) } = sceneAt(frame, head, placed([0, 1.6, 0], yaw));
    const views = viewsAt(head);
    const draws = views.map(({ transform }) => {
      const uniforms = { modelView: multiply(invert([...transform.matrix]), model), clock: [clock], shadow };
      return [drawOf((layout ??= layoutOf(uniforms)), uniforms)];
    });
    if (frame < 2) judge({ draws, backgrounds: [0, 0] }, measured(views), learned, false);
    return {
      draws: draws[0],
      time: times[frame],
      head: views[0].transform.matrix,
      projection: views[0].projectionMatrix,
      place: [0, 0, 0],
    };
  });
  return findReaction(frames, learned);
}

const ahead = (head, x = 0) => placed(apply(head, [x, 0, -0.5, 1]));

test('what stands, moves steadily or follows the head passes', () => {
  forSeededHeads(({ between, seed }) => {
    const speed = between(0, 0.02);
    assert.equal(
      tryScene(between, (_, __, start) => ({ model: ahead(start) })),
      null,
      `seed ${seed}`,
    );
    assert.equal(
      tryScene(between, (_, head) => ({ model: ahead(head) })),
      null,
      `seed ${seed}`,
    );
    assert.equal(
      tryScene(between, (frame, _, start) => ({ model: ahead(start, speed * frame), clock: frame })),
      null,
      `seed ${seed}`,
    );
  });
});

test('what moves by the clock passes in a trial that comes late, and fails in one that does not', () => {
  forSeededHeads(({ between, seed }) => {
    const times = [0, 14, between(100, 200)];
    const model = (frame, _, start) => ({ model: ahead(start, times[frame] / 1000) });
    const clock = (frame, head) => ({ model: ahead(head), clock: times[frame] });
    for (const scene of [model, clock]) {
      assert.equal(tryScene(between, scene, times), null, `seed ${seed}`);
      assert.notEqual(tryScene(between, scene), null, `seed ${seed}`);
    }
  });
});

test('a panel on the head that moves by half the distance between the eyes is caught', () => {
  forSeededHeads(({ between, seed }) => {
    const reaction = tryScene(between, (frame, head) => ({ model: ahead(head, frame === 2 ? 0.032 : 0) }));
    assert.match(String(reaction), /draws elsewhere/, `seed ${seed}`);
  });
});

test('a model that stops turning is caught', () => {
  forSeededHeads(({ between, seed }) => {
    const turning = (frame, _, start) => ({
      model: multiply(ahead(start), placed([0, 0, 0], 0.05 * Math.min(frame, 1))),
    });
    assert.match(String(tryScene(between, turning)), /stops moving/, `seed ${seed}`);
  });
});

test('a shadow map that is fitted to a wider view is caught', () => {
  forSeededHeads(({ between, seed }) => {
    const shadow = (frame) =>
      placed([frame, 0, 0]).map((value, i) => (i < 12 ? value / (frame === 2 ? 22 : 20) : value));
    assert.match(
      String(tryScene(between, (frame, head) => ({ model: ahead(head), shadow: shadow(frame) }))),
      /"shadow"/,
      `seed ${seed}`,
    );
  });
});

test('a clock that stops and a value that leaps are caught', () => {
  forSeededHeads(({ between }) => {
    for (const clocks of [
      [1, 2, 2],
      [1, 1, 3],
    ])
      assert.match(
        tryScene(between, (frame, head) => ({ model: ahead(head), clock: clocks[frame] })),
        /"clock" in program 1/,
      );
  });
});
