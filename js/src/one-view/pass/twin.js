import { Names } from '../../runtime/names.js';
import { DECLARATIONS, EYES_UNIFORM, EYE_FIELDS, FRAG_COORD, SAME } from '../eyes/rules.js';
/** @import { Converter } from '../../converter/converter.js' */
/** @import { Knowledge, Plan } from '../eyes/knowledge.js' */
/** @import { Space } from '../eyes/spaces.js' */
/** @import { Step } from '../eyes/stereo.js' */
/** @import { Buffers } from '../gl/buffers.js' */
/** @import { Rectangle } from '../gl/pipeline.js' */
/** @import { Shape, Slot } from '../look/shape.js' */

/** What every twin is told of the eyes. */
export class EyeValues {
  values = new Float32Array(2 * EYE_FIELDS.length * 4);
  /** Counts changes, which are rare: the steps are the same wherever the head is. */
  version = 0;
  /** Counts frames. */
  frame = 0;
  #next = this.values.slice();

  /** @param {Step[]} steps From the one view to each eye. */
  constructor(steps) {
    this.steps = steps;
  }

  /**
   * @param {Rectangle[]} viewports The eyes', in the app's layer.
   * @param {Rectangle} viewport The one that they are drawn in.
   */
  update(viewports, viewport) {
    const next = this.#next;
    for (let eye = 0; eye < 2; eye++) {
      const { lens, clipShift, appShift, projection } = this.steps[eye];
      const at = eye * EYE_FIELDS.length * 4;
      next.set(lens, at);
      next.set(clipShift, at + 4);
      next.set(appShift, at + 8);
      next[at + 12] = viewports[eye].x - viewport.x;
      next[at + 13] = viewports[eye].y - viewport.y;
      // Its dot product with a point in clip space is the point's w in eye space.
      next[at + 18] = 1 / projection[14];
      next[at + 19] = projection[10] / projection[14];
    }
    this.frame++;
    for (let i = 0; i < next.length; i++) {
      if (next[i] === this.values[i]) continue;
      this.values.set(next);
      this.version++;
    }
  }
}

const offset = new Float64Array(3);
const rivalOffset = new Float64Array(3);

/** Where each eye is in one space, as a uniform that follows the matrices that tell it. */
class Offsets {
  /** @type {WebGLUniformLocation | null} */
  location = null;
  /** @type {Space[]} Other spaces that the looks could not tell from this one. */
  rivals = [];
  values = new Float32Array(6);

  /**
   * @param {string} name
   * @param {Space} space
   */
  constructor(name, space) {
    this.name = name;
    this.space = space;
    this.inputs = [space.toEye, space.onward].filter((slot) => slot !== null);
  }
}

/** The multiview variant of a program, which derives each eye's uniforms from the one view's. */
export class Twin {
  #shape;
  /** @type {Offsets[]} */
  #offsets = [];
  /** @type {WebGLUniformLocation | null} */
  #eyes = null;
  #eyesVersion = -1;
  #checkedIn = -1;
  /** The matrices that the offsets were last worked out from, and room for those of this draw. */
  #sent;
  #values;
  #signature = '';

  /** @param {Shape} shape */
  constructor(shape) {
    this.#shape = shape;
    this.#sent = new Float32Array(shape.length);
    this.#values = new Float32Array(shape.length);
  }

  /**
   * Follows a plan from now on. Throws if the program cannot be converted or linked.
   * @param {Plan} plan
   * @param {() => Converter} getConverter
   * @returns {boolean} Whether that took a link.
   */
  follow(plan, getConverter) {
    const { program, slots } = this.#shape;
    /** @type {Offsets[]} */
    const offsets = [];
    const uniforms = [FRAG_COORD];
    plan.forEach(([rule, ...others], i) => {
      if (rule === SAME || !slots[i].isRead) return;
      const { space, sign } = rule;
      let known = offsets.find((it) => it.space === space);
      if (space && !known) offsets.push((known = new Offsets(`glslMultiviewOffsets${offsets.length}`, space)));
      for (const other of others)
        if (other.space && other.sign === sign && !known?.rivals.includes(other.space)) known?.rivals.push(other.space);
      uniforms.push({ name: slots[i].name, correction: rule.glsl.replace('OFFSET', known?.name ?? '') });
    });
    const signature = JSON.stringify(uniforms);
    const isNew = signature !== this.#signature || !program.variants[1];
    if (isNew)
      this.#link(getConverter(), uniforms, [
        ...DECLARATIONS,
        ...offsets.map(({ name }) => `uniform highp vec3 ${name}[2];`),
      ]);
    this.#signature = signature;

    const { gl } = program.router.device;
    const linked = program.variants[1]?.linked;
    if (isNew) this.#eyes = linked ? gl.getUniformLocation(linked, EYES_UNIFORM) : null;
    offsets.forEach(
      (it, i) =>
        (it.location = isNew ? (linked ? gl.getUniformLocation(linked, it.name) : null) : this.#offsets[i].location),
    );
    this.#offsets = offsets;
    this.#eyesVersion = -1;
    return isNew;
  }

  /**
   * @param {Converter} converter
   * @param {{ name: string, correction: string }[]} uniforms
   * @param {string[]} declarations
   */
  #link(converter, uniforms, declarations) {
    const { program } = this.#shape;
    const { vertex, fragment } = program;
    const stereo = converter.askForOneView({
      derive: [
        { vertex, fragment },
        { uniforms, declarations },
      ],
    });
    // An ES 1.00 program may use names that ES 3.00 reserves.
    const names = new Names([{ stage: 'vertex', renamed: stereo.renamed }]);
    if (stereo.renamed.length) program.trace = (active) => names.trace(active);
    for (const [name, location] of [...program.attributes])
      program.attributes.set(names.converted('attribute', name), location);
    program.setMultiview(stereo.vertex, stereo.fragment);
  }

  /**
   * Sends what has changed. The twin is bound.
   * @param {EyeValues} eyes
   * @param {Buffers} buffers
   * @returns {boolean} False if two spaces that agreed in the looks now disagree.
   */
  update(eyes, buffers) {
    const { gl } = this.#shape.program.router.device;
    let isStale = this.#eyesVersion !== eyes.version;
    if (isStale) gl.uniform4fv(this.#eyes, eyes.values);
    this.#eyesVersion = eyes.version;
    const offsets = this.#offsets;
    if (!offsets.length) return true;

    for (let i = 0; i < offsets.length; i++) {
      const { inputs } = offsets[i];
      for (let k = 0; k < inputs.length; k++)
        if (isStale || inputs[k].uniform?.hasChanged !== false)
          isStale = this.#hasTurned(inputs[k], buffers) || isStale;
    }
    for (let i = 0; isStale && i < offsets.length; i++) {
      const { space, values, location } = offsets[i];
      for (let eye = 0; eye < 2; eye++) {
        space.offset(this.#values, eyes.steps[eye], offset);
        for (let k = 0; k < 3; k++) values[3 * eye + k] = offset[k];
      }
      gl.uniform3fv(location, values);
    }
    if (this.#checkedIn === eyes.frame) return true;
    this.#checkedIn = eyes.frame;
    return this.#rivalsAgree(eyes.steps[1], buffers);
  }

  /**
   * Reads a matrix, and says whether more than its translation has changed.
   * @param {Slot} slot
   * @param {Buffers} buffers
   */
  #hasTurned(slot, buffers) {
    const sent = this.#sent;
    const values = this.#values;
    this.#shape.read(slot, buffers, values);
    if (slot.uniform) slot.uniform.hasChanged = false;
    let hasTurned = false;
    for (let i = slot.at; i < slot.at + 12; i++) {
      if (sent[i] === values[i]) continue;
      sent[i] = values[i];
      hasTurned = true;
    }
    return hasTurned;
  }

  /**
   * @param {Step} step
   * @param {Buffers} buffers
   */
  #rivalsAgree(step, buffers) {
    for (let i = 0; i < this.#offsets.length; i++) {
      const { space, rivals } = this.#offsets[i];
      space.offset(this.#values, step, offset);
      for (let k = 0; k < rivals.length; k++) {
        const { toEye, onward } = rivals[k];
        if (toEye) this.#shape.read(toEye, buffers, this.#values);
        if (onward) this.#shape.read(onward, buffers, this.#values);
        rivals[k].offset(this.#values, step, rivalOffset);
        let gap = 0;
        for (let axis = 0; axis < 3; axis++)
          gap += (offset[axis] - rivalOffset[axis]) ** 2 - DISAGREEMENT * offset[axis] ** 2;
        if (gap > 0) return false;
      }
    }
    return true;
  }
}

/** Squared: 5%, which is well past what a look lets fit. */
const DISAGREEMENT = 0.05 ** 2;

/**
 * Gives a program the twin that the knowledge calls for. Throws, and leaves it with none, if there can be none.
 * @param {Shape} shape
 * @param {Knowledge} knowledge
 * @param {() => Converter} getConverter
 * @returns {boolean} Whether that took a link.
 */
export function makeTwin(shape, knowledge, getConverter) {
  const twin = shape.twin ?? new Twin(shape);
  shape.twin = null;
  const linked = twin.follow(knowledge.plan(shape), getConverter);
  shape.twin = twin;
  return linked;
}
