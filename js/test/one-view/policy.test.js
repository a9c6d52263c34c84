import assert from 'node:assert/strict';
import { test } from 'node:test';

import { Policy } from '../../src/one-view/policy.js';

/** Runs frames in which probes find what `objection` says and `inOnePass` may intervene. Gives a letter for each frame's mode. */
function run(policy, frames, { objection, inOnePass, isBusy = () => false } = {}) {
  let modes = '';
  for (let frame = 0; frame < frames; frame++) {
    policy.beginFrame(isBusy(frame));
    modes += { 'two-pass': '2', probe: 'p', waiting: 'w', trial: 't', 'one-pass': '1' }[policy.mode];
    if (policy.mode === 'probe') objection ? policy.onBadProbe(objection) : policy.onGoodProbe(!isBusy(frame));
    else if (policy.mode === 'trial') policy.onTrialPassed();
    else if (policy.mode === 'one-pass') inOnePass?.(frame);
  }
  return modes;
}

function create() {
  const reports = [];
  return { reports, policy: new Policy((way, reason) => reports.push(`${way}: ${reason}`)) };
}

test('it waits for links, probes twice, and then tries one pass', () => {
  const { policy, reports } = create();
  assert.equal(run(policy, 9, { isBusy: (frame) => frame < 3 }), 'pwwppt111');
  assert.deepEqual(reports, ['one-pass: the eyes differ only in the camera']);
});

test('three bad probes keep two passes, for twice as long each time', () => {
  const { policy, reports } = create();
  const waits = run(policy, 5000, { objection: 'a mirror' }).split('ppp').slice(1, -1);
  assert.deepEqual(
    waits.map(({ length }) => length),
    [8, 16, 32, 64, 128, 256, 512, 1024, 1024, 1024],
  );
  assert.equal(reports[0], 'two-pass: a mirror');
});

test('leaving one pass costs four times as long each time, until a long stretch forgives it', () => {
  const { policy } = create();
  const waitAfter = (frames) => (
    run(policy, frames),
    policy.fallBack('glass'),
    /^2*/.exec(run(policy, 3000))[0].length
  );
  assert.deepEqual([waitAfter(5), waitAfter(5), waitAfter(4000)], [150, 600, 150]);
});

test('hints in every frame cost under 3% of the frames, and are never ignored for long', () => {
  const { policy } = create();
  const modes = run(policy, 3000, { inOnePass: () => policy.onHint() }).slice(20);
  assert.ok(modes.replaceAll(/[t1]/g, '').length < 0.03 * modes.length);
  assert.doesNotMatch(modes, /1{72}/);
});

test('an unseen draw is probed at once, and an app that never stops having them keeps two passes', () => {
  const { policy, reports } = create();
  assert.match(run(policy, 100, { inOnePass: () => policy.onUnseenDraw('a render target') }), /^(ppt1){12,15}2+$/);
  assert.equal(reports.at(-1), 'two-pass: the app keeps drawing something new (a render target)');
});

test('probes that are never ready do not go on for ever', () => {
  const { policy, reports } = create();
  for (let i = 0; i < 30; i++) policy.onGoodProbe(false);
  assert.deepEqual(
    [policy.mode, reports],
    ['two-pass', ['two-pass: the app keeps changing its programs or framebuffers']],
  );
});

test('giving up is for good, and an app that never draws is told so', () => {
  const { policy, reports } = create();
  for (let i = 0; i < 120; i++) policy.onEmptyProbe();
  assert.match(reports[0], /draws nothing/);
  policy.giveUp('no layers');
  assert.equal(run(policy, 5000), '2'.repeat(5000));
});
