import { IN_EYE_SPACE, PROJECTION, TO_CLIP, TO_EYE } from './eyes/rules.js';
import { judge } from './look/judge.js';
import { compareWithLooks } from './look/trial.js';
import { makeTwin } from './pass/twin.js';
/** @import { Converter } from '../converter/converter.js' */
/** @import { Rule } from './eyes/rules.js' */
/** @import { Stereo } from './eyes/stereo.js' */
/** @import { Verdict } from './look/judge.js' */
/** @import { Draw, Recording } from './look/recording.js' */
/** @import { Shape, Slot } from './look/shape.js' */
/** @import { Suspicion } from './look/trial.js' */
/** @import { Approvals } from './pass/approvals.js' */
/** @import { Policy } from './policy.js' */
/** @import { Surface } from './xr/surface.js' */

/** A link stalls the frame, so many programs are spread over several looks. */
const LINKS_IN_A_FRAME = 4;

/** Reads each recorded frame, and tells the policy what came of it. */
export class Examiner {
  /** @type {Draw[][]} The left eye's draws in the last two good looks. */
  #looks = [];
  /** @type {Suspicion | null} */
  #suspicion = null;
  /** Some program has values in an eye space whose z could point either way. */
  #needsHandedness = false;
  #policy;
  #approvals;
  #stereo;
  #getConverter;

  /**
   * @param {Policy} policy
   * @param {Approvals} approvals
   * @param {Stereo} stereo
   * @param {() => Converter} getConverter
   */
  constructor(policy, approvals, stereo, getConverter) {
    this.#policy = policy;
    this.#approvals = approvals;
    this.#stereo = stereo;
    this.#getConverter = getConverter;
  }

  /**
   * @param {Recording} recording
   * @param {Surface} surface
   * @param {boolean} isForced
   */
  afterLook(recording, surface, isForced) {
    const policy = this.#policy;
    const { draws, framebuffer } = recording;
    if (recording.isSpoilt) return;
    if (recording.objection && !(isForced && framebuffer)) return this.#reject(recording.objection);
    if (!framebuffer) return policy.sawNothing();
    if (this.#suspicion?.isBorneOut(draws[0])) policy.moveView(this.#suspicion.objection);
    this.#suspicion = null;
    if (policy.step !== 'look') return;

    const verdict = judge(recording, this.#stereo, this.#approvals.knowledge, isForced);
    this.#approvals.knowledge = verdict.knowledge;
    if (verdict.objection && !isForced) return this.#reject(verdict.objection);
    const drawback = surface.prepare(framebuffer, isForced);
    if (drawback) return policy.giveUp(drawback);
    const shapes = new Set([...verdict.paired, ...verdict.culled].map(({ shape }) => shape));
    const hasTwins = this.#makeTwins(shapes);
    if (policy.step !== 'look') return;
    if (hasTwins) this.#approve(verdict, recording);
    this.#looks = [this.#looks[1], draws[0]];
    if (policy.sawNoFault() && hasTwins && surface.makeReady()) policy.tryOnePass();
  }

  /** @param {string} objection */
  #reject(objection) {
    this.#approvals.forget();
    this.#policy.sawFault(objection);
  }

  /**
   * @param {Set<Shape>} shapes
   * @returns {boolean} Whether all of them now have theirs.
   */
  #makeTwins(shapes) {
    const { knowledge } = this.#approvals;
    let links = 0;
    for (const shape of shapes) {
      if (links === LINKS_IN_A_FRAME) return false;
      const rules = knowledge.plan(shape).map(([rule]) => rule);
      this.#needsHandedness ||= usesEyeSpace(shape.slots, rules);
      if (!knowledge.knows(shape) && !rules.some(endsInClipSpace)) {
        this.#policy.fallBack(`only one eye has drawn ${shape.name}`);
        return false;
      }
      try {
        links += Number(makeTwin(shape, knowledge, this.#getConverter));
      } catch (error) {
        this.#approvals.forget();
        this.#policy.fallBack(
          `${shape.name} cannot be converted: ${/** @type {Error} */ (error).message.replace(/\s+/g, ' ').slice(0, 300)}`,
        );
        return false;
      }
    }
    return true;
  }

  /**
   * @param {Verdict} verdict
   * @param {Recording} recording
   */
  #approve({ paired, culled }, { targets }) {
    const approvals = this.#approvals;
    for (const target of targets) approvals.approve(target);
    for (const { shape, textures } of paired) for (const thing of [shape, ...textures]) approvals.approve(thing);
    for (const { shape, textures } of culled) for (const thing of [shape, ...textures]) approvals.letThrough(thing);
  }

  /** Whether the one view may stand behind the eyes, which takes knowing which way is back. */
  get knowsDepthAxis() {
    return !this.#needsHandedness || this.#approvals.knowledge.units.handedness !== 0;
  }

  /**
   * @param {Recording} recording
   * @returns {boolean} Whether the app drew with one view what it drew with two.
   */
  passesTrial(recording) {
    this.#suspicion = compareWithLooks(
      this.#looks,
      recording.draws[0],
      this.#approvals.knowledge,
      this.#stereo.steps[0],
    );
    this.#looks = [];
    return !this.#suspicion;
  }
}

/** @param {Rule} rule */
function endsInClipSpace(rule) {
  return rule === PROJECTION || rule === TO_CLIP;
}

/**
 * @param {Slot[]} slots
 * @param {Rule[]} rules One for each slot.
 */
function usesEyeSpace(slots, rules) {
  return rules.some((rule, i) => {
    if (!slots[i].isRead) return false;
    if (!rule.space) return rule === TO_EYE || rule === IN_EYE_SPACE;
    return !rule.space.toEye || !endsInClipSpace(rules[slots.indexOf(rule.space.toEye)]);
  });
}
