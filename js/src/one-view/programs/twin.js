import { DECLARATIONS, EYES_UNIFORM, FRAG_COORD, SAME } from '../eyes/rules.js';
import { Guards } from './guards.js';
import { readField } from './layout.js';
/** @import { Names } from '../../runtime/names.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { LearnedRules, Plan } from '../eyes/learned-rules.js' */
/** @import { Space } from '../eyes/spaces.js' */
/** @import { Buffers } from '../gl/buffers.js' */
/** @import { EyeValues } from './eye-values.js' */
/** @import { Field, ProgramLayout } from './layout.js' */
/** @import { Derivation, Linker } from './linker.js' */

const offset = new Float64Array(3);

/** Where each eye is in one space, as a uniform that follows the matrices that tell it. */
class Offsets {
  /** @type {WebGLUniformLocation | null} */
  location = null;
  values = new Float32Array(6);

  /**
   * @param {string} name
   * @param {Space} space
   */
  constructor(name, space) {
    this.name = name;
    this.space = space;
    this.inputs = [space.toEye, space.onward].filter((field) => field !== null);
  }
}

/** The multiview program that stands in for one of the app's, and derives each eye's uniforms from the first view's. */
export class Twin {
  /** @type {LearnedRules | null} Where its plan came from. */
  learned = null;
  /** @type {Plan} */
  plan = [];
  /** Whether that plan puts a draw in the right place. */
  canPlace = false;
  /** Each view's draws are made for that eye alone. */
  isPerEye = false;
  isLinked = false;
  /** @type {string | null} Why it cannot be linked. */
  error = null;
  /** @type {Guards | null} Null if its plan needs no checking. */
  guards = null;
  /** @type {{ linked: WebGLProgram, names: Names } | null} */
  #built = null;
  #signature = '';
  /** @type {Set<Field>} */
  #reported = new Set();
  /** @type {Offsets[]} */
  #offsets = [];
  /** @type {WebGLUniformLocation | null} */
  #eyes = null;
  #eyesVersion = -1;
  /** The matrices that the offsets were last worked out from, and room to read one from a block. */
  #values;
  #fromBlock;
  #linker;

  /**
   * @param {ProgramLayout} layout
   * @param {AdoptedProgram} program
   * @param {Linker} linker
   */
  constructor(layout, program, linker) {
    this.layout = layout;
    this.program = program;
    this.#linker = linker;
    this.#fromBlock = new Float32Array(layout.length);
    this.#values = new Float32Array(layout.length);
  }

  /** @param {AdoptedProgram} program One with its layout, in place of any that it served before. */
  serve(program) {
    this.program = program;
    if (!this.#built || program.isGone) return;
    const { linked, names } = this.#built;
    program.names = names;
    program.setMultiview(linked);
    this.#locate();
  }

  /**
   * Takes up what is known of its program now. If that needs another link, it is not linked until then.
   * @param {LearnedRules} learned
   */
  follow(learned) {
    const { layout } = this;
    this.learned = learned;
    this.plan = learned.plan(layout);
    this.isPerEye = learned.perEye.has(layout);
    this.canPlace = learned.canPlace(layout);
    if (!this.canPlace) return;
    /** @type {Offsets[]} */
    const offsets = (this.#offsets = []);
    const uniforms = [FRAG_COORD];
    this.plan.forEach(({ rules: [rule] }, i) => {
      if (rule === SAME || !layout.fields[i].isRead) return;
      const { space } = rule;
      let known = offsets.find((it) => it.space === space);
      if (space && !known) offsets.push((known = new Offsets(`glslMultiviewOffsets${offsets.length}`, space)));
      uniforms.push({ name: layout.fields[i].name, correction: rule.glsl.replace('OFFSET', known?.name ?? '') });
    });
    this.guards = Guards.of(layout, this.plan, this.#reported);
    const signature = JSON.stringify(uniforms);
    if (signature === this.#signature) return this.#locate();
    this.#signature = signature;
    const declarations = [...DECLARATIONS, ...offsets.map(({ name }) => `uniform highp vec3 ${name}[2];`)];
    this.#linker.track(() => this.#link(signature, { uniforms, declarations }));
  }

  /**
   * @param {string} signature
   * @param {Derivation} derivation
   */
  async #link(signature, derivation) {
    this.isLinked = false;
    this.error = null;
    try {
      const built = await this.#linker.link(this.layout, derivation);
      const { gl } = this.program.router.device;
      if (signature !== this.#signature) return gl.deleteProgram(built?.linked ?? null);
      const replaced = this.#built;
      this.#built = built;
      this.serve(this.program);
      gl.deleteProgram(replaced?.linked ?? null);
      this.isLinked = built !== null;
    } catch (error) {
      const message = /** @type {Error} */ (error).message.replace(/\s+/g, ' ').slice(0, 300);
      if (signature === this.#signature) this.error = `${this.layout.name} cannot be converted: ${message}`;
    }
  }

  #locate() {
    const { gl } = this.program.router.device;
    const linked = this.#built?.linked;
    this.#eyesVersion = -1;
    if (!linked) return;
    this.#eyes = gl.getUniformLocation(linked, EYES_UNIFORM);
    for (const it of this.#offsets) it.location = gl.getUniformLocation(linked, it.name);
  }

  /**
   * Sends what has changed. The twin is bound.
   * @param {EyeValues} eyes
   * @param {Buffers} buffers
   */
  update(eyes, buffers) {
    const { program } = this;
    let isStale = this.#eyesVersion !== eyes.version;
    if (isStale) program.router.device.gl.uniform4fv(this.#eyes, eyes.values);
    this.#eyesVersion = eyes.version;
    const offsets = this.#offsets;
    for (let i = 0; i < offsets.length; i++) {
      const { inputs } = offsets[i];
      for (let k = 0; k < inputs.length; k++) isStale = this.#hasTurned(inputs[k], buffers) || isStale;
    }
    if (isStale) this.#sendOffsets(eyes);
  }

  /** @param {EyeValues} eyes */
  #sendOffsets(eyes) {
    for (let i = 0; i < this.#offsets.length; i++) {
      const { space, values, location } = this.#offsets[i];
      for (let eye = 0; eye < 2; eye++) {
        space.offset(this.#values, eyes.changes[eye], offset);
        for (let k = 0; k < 3; k++) values[3 * eye + k] = offset[k];
      }
      this.program.router.device.gl.uniform3fv(location, values);
    }
  }

  /**
   * Reads a matrix, and says whether more than its translation has changed.
   * @param {Field} field
   * @param {Buffers} buffers
   */
  #hasTurned(field, buffers) {
    const values = this.#values;
    const { at, start } = field;
    // This runs for each draw, so a plain uniform is compared where it lies.
    const isPlain = field.uniform >= 0;
    if (!isPlain) readField(field, this.program, buffers, this.#fromBlock);
    const now = isPlain ? this.program.uniforms[field.uniform].values : this.#fromBlock;
    const from = isPlain ? start : at;
    let i = 0;
    while (i < 12 && values[at + i] === now[from + i]) i++;
    if (i === 12) return false;
    for (; i < 12; i++) values[at + i] = now[from + i];
    return true;
  }

  dispose() {
    const { program } = this;
    if (!program.isGone) program.setMultiview(null);
    program.router.device.gl.deleteProgram(this.#built?.linked ?? null);
    this.#built = null;
    this.#signature = '';
    this.isLinked = false;
  }
}
