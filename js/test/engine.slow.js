import assert from 'node:assert/strict';
import { test } from 'node:test';

import { scoreEngine } from './support/score-engine.js';

// The rows of docs/per-eye-uniforms.md: `split` is a floor, and the rest are ceilings.
const ENGINES = {
  babylon: { split: 67, missed: 1, needlessSplits: 1, falseWarnings: 2 },
  playcanvas: { split: 31, missed: 0, needlessSplits: 0, falseWarnings: 0 },
  p5: { split: 15, missed: 0, needlessSplits: 0, falseWarnings: 0 },
};

for (const [engine, { split, ...ceilings }] of Object.entries(ENGINES)) {
  test(`the analysis finds what differs per eye in ${engine}, with little noise`, { timeout: 900_000 }, async () => {
    const score = await scoreEngine(engine);
    assert.ok(score.split.length >= split, `only ${score.split.length} were split`);
    for (const [list, most] of Object.entries(ceilings)) {
      assert.ok(score[list].length <= most, `${list}: ${score[list].join(', ')}`);
    }
  });
}
