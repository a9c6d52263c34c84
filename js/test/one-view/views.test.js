import assert from 'node:assert/strict';
import { test } from 'node:test';

import { findEngine } from '../../src/one-view/engines.js';
import * as choices from '../../src/one-view/view-choice.js';
import { Cadence } from '../../src/one-view/xr/cadence.js';
import { ViewReads } from '../../src/one-view/xr/view-reads.js';

const nameOf = ({ views }) => Object.keys(choices).find((name) => choices[name] === views);

function choose(label, seen, globals = {}) {
  const choice = new choices.ViewChoice(findEngine(label, globals));
  choice.onProbe({ extraReads: 0, cullsPerEye: false, needsRightEye: false, ...seen });
  return choice;
}

test('the first choice follows the engine and what the app has done', () => {
  for (const [expected, ...given] of [
    ['ONE_AT_LEFT_EYE', undefined, {}],
    ['SECOND_EMPTY', undefined, { extraReads: 1 }],
    ['SECOND_EMPTY', 'Babylon.js v9.0.0 - WebGL2', { extraReads: 3 }, { __THREE__: '160' }],
    ['ONE_AT_LEFT_EYE', 'three.js r150', { extraReads: 1 }],
    ['ONE_BEHIND_EYES', 'three.js r151', { extraReads: 1 }],
    ['ONE_BEHIND_EYES', 'three.js r186', { extraReads: 1 }],
    ['ONE_AT_LEFT_EYE', 'three.js r187', { extraReads: 1 }],
    ['ONE_AT_LEFT_EYE', undefined, { extraReads: 1 }, { THREE: { REVISION: '116' } }],
    ['UNCHANGED', 'three.js r160', { extraReads: 2 }],
    ['ONE_AT_LEFT_EYE', 'PlayCanvas 2.24.3', { extraReads: 9 }],
    ['UNCHANGED', 'PlayCanvas 2.24.3', { hasRenderTargets: true }],
    ['UNCHANGED', 'PlayCanvas 1.73.0', {}],
    ['UNCHANGED', undefined, { needsRightEye: true }],
    ['FIRST_WIDENED', undefined, { needsRightEye: true, cullsPerEye: true }],
  ])
    assert.equal(nameOf(choose(...given)), expected, JSON.stringify(given));
});

test('a failed trial changes less, and three in a row leave nothing to try', () => {
  const choice = choose(undefined, {});
  assert.deepEqual([choice.onTrialFailed(), nameOf(choice)], [true, 'UNCHANGED']);
  choice.onProbe({ extraReads: 0, cullsPerEye: true, needsRightEye: false });
  assert.deepEqual([nameOf(choice), choice.onTrialFailed(), choice.onTrialFailed()], ['SECOND_EMPTY', true, false]);
});

test('views that have passed a trial survive one that fails by chance', () => {
  const choice = choose(undefined, {});
  choice.onTrialPassed();
  assert.deepEqual(
    [0, 1].map(() => (choice.onTrialFailed(), nameOf(choice))),
    ['ONE_AT_LEFT_EYE', 'UNCHANGED'],
  );
});

test('only a loop over all the views counts as no extra read', () => {
  const isExtra = (read) => {
    const reads = new ViewReads();
    read(reads.watch(Object.freeze(['left', 'right'])));
    return reads.extra > 0;
  };
  const indexed = (views) => {
    for (let i = 0; i < views.length; i++) String(views[i]);
  };
  assert.deepEqual(
    [indexed, (it) => [...it], (it) => it.forEach(String), (it) => [...it.entries()]].filter(isExtra),
    [],
  );
  assert.ok(
    [(it) => it.length, (it) => it[0], ([a, b]) => a + b, (it) => it.at(-1), (it) => it.find(Boolean)].every(isExtra),
  );
});

test('an app that draws one frame in three is expected to go on so', () => {
  const cadence = new Cadence();
  const expected = [1, 0, 0, 1, 0, 0, 1, 0, 0].map(
    (draws) => (cadence.endFrame(Boolean(draws)), Number(cadence.drawsNext)),
  );
  assert.deepEqual(expected.slice(3), [0, 0, 1, 0, 0, 1]);
});
