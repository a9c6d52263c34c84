import { INTERRUPTIONS } from '../../platform/self-test.js';
import { LearnedRules } from '../eyes/learned-rules.js';
import { isEyeIndex } from '../eyes/rules.js';
import { UNCHANGED } from '../view-choice.js';
import { judge } from './judge.js';
import { findReaction } from './trial.js';
/** @import { SelfTest } from '../../platform/self-test.js' */
/** @import { Stereo } from '../eyes/stereo.js' */
/** @import { Policy } from '../policy.js' */
/** @import { ProgramCache } from '../programs/cache.js' */
/** @import { ProgramLayout } from '../programs/layout.js' */
/** @import { ViewChoice } from '../view-choice.js' */
/** @import { Output } from '../xr/output.js' */
/** @import { Verdict } from './judge.js' */
/** @import { Recording } from './recording.js' */
/** @import { Snapshot } from './trial.js' */

/** Ten degrees, or a step: enough to bring what was at the edge before both eyes. */
const TURN = Math.cos((10 * Math.PI) / 180);
const STEP = 0.3;

/** Reads each recorded frame, and tells the policy what came of it. */
export class Reviewer {
  learned = new LearnedRules();
  /** @type {Snapshot[]} The last two good probes. */
  #probes = [];
  /** The left eye's matrix in the last of them. */
  #head = new Float32Array(16);
  /** The most draws that a trial has had. */
  #mostDraws = 0;
  #policy;
  #choice;
  #stereo;
  #output;
  #programs;

  /**
   * @param {Policy} policy
   * @param {ViewChoice} choice
   * @param {Stereo} stereo
   * @param {Output} output
   * @param {ProgramCache} programs
   */
  constructor(policy, choice, stereo, output, programs) {
    this.#policy = policy;
    this.#choice = choice;
    this.#stereo = stereo;
    this.#output = output;
    this.#programs = programs;
  }

  forget() {
    this.learned = new LearnedRules(this.learned.units.scale);
    this.#output.context.coverage.forget();
  }

  /**
   * @param {Recording} recording
   * @param {number} extraReads Of the views, other than by looping over them.
   * @param {SelfTest} selfTest
   * @param {boolean} isForced
   */
  reviewProbe(recording, extraReads, selfTest, isForced) {
    const policy = this.#policy;
    const { framebuffer } = recording;
    if (recording.isIncomplete) return policy.onGoodProbe(false);
    if (recording.objection && !(isForced && framebuffer)) return this.#reject(recording.objection);
    if (!framebuffer) return policy.onEmptyProbe();
    const drawback = this.#output.chooseFormat(framebuffer, selfTest, isForced);
    if (drawback) return policy.giveUp(drawback);

    const verdict = judge(recording, this.#stereo, this.learned, isForced);
    this.learned = verdict.learned;
    const layouts = new Set([...verdict.paired, ...verdict.culled].map(({ layout }) => layout));
    const objection = verdict.objection ?? this.#findLoss(recording);
    if (objection && !isForced) return this.#reject(objection);
    const needsRightEye = [...layouts].some((layout) => this.#needsRightEye(layout));
    const hasRenderTargets = [...recording.targets].some(({ handle }) => handle);
    this.#choice.onProbe({ extraReads, cullsPerEye: verdict.cullsPerEye, needsRightEye, hasRenderTargets });
    const unplaced = [...layouts].find((layout) => !this.learned.canPlace(layout));
    if (unplaced) return policy.fallBack(`only one eye has drawn ${unplaced.name}`);
    const { error, isReady } = this.#programs.prepare(layouts, this.learned);
    if (error) return policy.fallBack(error);

    this.#cover(recording, verdict);
    this.#head.set(this.#stereo.head);
    this.#probes = [this.#probes[1], this.#snapshot(recording, this.#stereo.projections[0], [0, 0, 0])];
    policy.onGoodProbe(this.#output.prepare() && isReady);
  }

  /** @param {string} objection */
  #reject(objection) {
    this.forget();
    this.#policy.onBadProbe(objection);
  }

  /** @param {Recording} recording */
  #findLoss({ interruptions }) {
    const cause = this.#output.losesPassOn.find((it) => interruptions.has(it));
    return cause
      ? `the app interrupts its pass with ${INTERRUPTIONS[cause]}, which loses the pass on this device`
      : null;
  }

  /** @param {ProgramLayout} layout */
  #needsRightEye(layout) {
    const { learned } = this;
    return (
      learned.perEye.has(layout) ||
      learned.plan(layout).some(({ rules: [rule] }) => rule.constants && !isEyeIndex(rule))
    );
  }

  /**
   * @param {Recording} recording
   * @param {Verdict} verdict
   */
  #cover({ targets }, { paired, culled }) {
    const { coverage } = this.#output.context;
    for (const { layout } of culled) coverage.use(layout);
    const used = paired.flatMap(({ layout, geometry, sampled }) => [
      layout,
      ...geometry.resources,
      ...sampled.map((it) => it.texture),
    ]);
    coverage.addProbe([...used, ...targets]);
  }

  /**
   * @param {Recording} recording
   * @param {Float32Array} projection
   * @param {ArrayLike<number>} place
   * @returns {Snapshot}
   */
  #snapshot({ draws, time }, projection, place) {
    return { draws: draws[0], time, head: this.#stereo.head.slice(), projection: projection.slice(), place };
  }

  /**
   * @param {Recording} recording
   * @param {boolean} isForced
   */
  reviewTrial(recording, isForced) {
    const { projection, place } = this.#stereo;
    const frames = [...this.#probes, this.#snapshot(recording, projection, place)];
    const reaction = this.#choice.views === UNCHANGED || isForced ? null : findReaction(frames, this.learned);
    this.#probes = [];
    if (reaction) return this.#choice.onTrialFailed() ? this.#policy.startProbing() : this.#policy.fallBack(reaction);
    this.#mostDraws = Math.max(this.#mostDraws, recording.draws[0].length);
    this.#choice.onTrialPassed();
    this.#policy.onTrialPassed();
  }

  /**
   * One pass never draws what is for the right eye alone, and new content may reuse a program. So weaker signs count too.
   * @param {number} draws Into the layer, in a frame of one pass.
   */
  reviewHints(draws) {
    const { coverage } = this.#output.context;
    coverage.hasNew ||= draws > this.#mostDraws;
    if (!coverage.hasNew && !(coverage.hasMissed && this.#hasHeadMoved())) return;
    this.#mostDraws = Math.max(this.#mostDraws, draws);
    this.#policy.onHint();
  }

  #hasHeadMoved() {
    const now = this.#stereo.head;
    const then = this.#head;
    const facing = now[8] * then[8] + now[9] * then[9] + now[10] * then[10];
    return facing < TURN || (now[12] - then[12]) ** 2 + (now[14] - then[14]) ** 2 > STEP ** 2;
  }
}
