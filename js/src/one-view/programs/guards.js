import { showsRule } from '../eyes/learned-rules.js';
import { holds } from '../eyes/rules.js';
import { readField } from './layout.js';
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { Plan } from '../eyes/learned-rules.js' */
/** @import { Space } from '../eyes/spaces.js' */
/** @import { Buffers } from '../gl/buffers.js' */
/** @import { Coverage } from '../gl/coverage.js' */
/** @import { EyeValues } from './eye-values.js' */
/** @import { Field, ProgramLayout } from './layout.js' */

/** Squared: 5%, which is well past what a probe lets fit. */
const DISAGREEMENT = 0.05 ** 2;
const offset = new Float64Array(3);
const rivalOffset = new Float64Array(3);

/** Notices when a draw of one pass goes beyond what the probe frames have shown of its program. */
export class Guards {
  /** @type {Field[]} Matrices that were too far away or unset. They place the draw. */
  #matrices = [];
  /** @type {{ field: Field, constants: Float32Array[] }[]} */
  #constants = [];
  /** @type {Field[]} Other values that were unset, and planes that were level. */
  #others = [];
  /** @type {Space[][]} Each a space in use, and then those that fitted as well. */
  #rivals = [];
  #checkedIn = -1;
  #values;
  #reported;

  /**
   * @param {ProgramLayout} layout
   * @param {Plan} plan
   * @param {Set<Field>} reported Those that have called for a probe before. It adds to them.
   * @returns {Guards | null} Null if there is nothing to check.
   */
  static of(layout, plan, reported) {
    const guards = new Guards(layout, reported);
    layout.fields.forEach((field, i) => {
      if (!field.isRead) return;
      const [{ constants, space, sign }, ...others] = plan[i].rules;
      const rivals = others.flatMap((rule) => (rule.space && rule.sign === sign ? [rule.space] : []));
      if (constants) guards.#constants.push({ field, constants });
      else if (!plan[i].isProven)
        (field.kind === 'matrix' && !field.name.includes('[') ? guards.#matrices : guards.#others).push(field);
      else if (space && rivals.length) guards.#rivals.push([space, ...rivals]);
    });
    return [guards.#matrices, guards.#constants, guards.#others, guards.#rivals].some((list) => list.length)
      ? guards
      : null;
  }

  /**
   * @param {ProgramLayout} layout
   * @param {Set<Field>} reported
   */
  constructor(layout, reported) {
    this.#reported = reported;
    this.#values = new Float32Array(layout.length);
  }

  /**
   * Whether the plan is known to put this draw in the right place.
   * @param {AdoptedProgram} program
   * @param {Buffers} buffers
   * @param {EyeValues} eyes
   */
  placesDraw(program, buffers, eyes) {
    for (let i = 0; i < this.#matrices.length; i++)
      if (this.#showsRule(this.#matrices[i], program, buffers, eyes)) return false;
    return true;
  }

  /**
   * @param {AdoptedProgram} program
   * @param {Buffers} buffers
   * @param {number} eye The one that the app is drawing.
   */
  keepsConstants(program, buffers, eye) {
    for (let i = 0; i < this.#constants.length; i++) {
      const { field, constants } = this.#constants[i];
      readField(field, program, buffers, this.#values);
      if (!holds(field, this.#values, constants[eye])) return false;
    }
    return true;
  }

  /**
   * Whether a probe would now learn more of how the draw is shaded. Only a frame's first draw is checked.
   * @param {AdoptedProgram} program
   * @param {Buffers} buffers
   * @param {EyeValues} eyes
   * @param {Coverage} coverage
   */
  hasNewEvidence(program, buffers, eyes, coverage) {
    if (this.#checkedIn === eyes.frame) return false;
    this.#checkedIn = eyes.frame;
    for (let i = 0; i < this.#others.length; i++) {
      if (!this.#showsRule(this.#others[i], program, buffers, eyes)) continue;
      if (!this.#reported.has(this.#others[i])) return Boolean(this.#reported.add(this.#others[i]));
      // The probe missed it: the value flickers, or only the widened view draws with it.
      coverage.hasMissed = true;
    }
    for (let i = 0; i < this.#rivals.length; i++)
      if (this.#disagree(this.#rivals[i], program, buffers, eyes)) return true;
    return false;
  }

  /**
   * @param {Field} field
   * @param {AdoptedProgram} program
   * @param {Buffers} buffers
   * @param {EyeValues} eyes
   */
  #showsRule(field, program, buffers, eyes) {
    readField(field, program, buffers, this.#values);
    return showsRule(field, this.#values, eyes.apart);
  }

  /**
   * @param {Space[]} spaces
   * @param {AdoptedProgram} program
   * @param {Buffers} buffers
   * @param {EyeValues} eyes
   */
  #disagree(spaces, program, buffers, eyes) {
    for (let i = 0; i < spaces.length; i++) {
      const { toEye, onward } = spaces[i];
      if (toEye) readField(toEye, program, buffers, this.#values);
      if (onward) readField(onward, program, buffers, this.#values);
      spaces[i].offset(this.#values, eyes.changes[1], i ? rivalOffset : offset);
      let gap = 0;
      for (let axis = 0; i && axis < 3; axis++)
        gap += (offset[axis] - rivalOffset[axis]) ** 2 - DISAGREEMENT * offset[axis] ** 2;
      if (gap > 0) return true;
    }
    return false;
  }
}
