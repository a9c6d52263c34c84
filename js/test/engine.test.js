import assert from 'node:assert/strict';
import { test } from 'node:test';

import { scoreEngine } from './support/score-engine.js';

test('the analysis finds what differs per eye in three.js', { timeout: 600_000 }, async () => {
  const score = await scoreEngine('three');
  assert.ok(score.programs >= 67 && score.split.length >= 226, `${score.split.length} in ${score.programs}`);
  assert.equal(score.nagaPassed, 2 * score.programs);
  // That material reads only the shadow settings of its lights. Their direction changes unread.
  assert.deepEqual(score.missed, ['shadow-catcher: directionalLights']);
  assert.deepEqual(score.needlessSplits, []);
  assert.deepEqual(score.falseWarnings, []);
});
