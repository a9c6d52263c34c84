import { ConvertedProgram } from './converted.js';
import { failure } from './device.js';
import { rootName } from './names.js';
import { EyeTextures } from './textures.js';
/** @import { ProgramRouter } from './programs/router.js' */
/** @import { Slot, Uniform } from './programs/uniform.js' */

/** Runs `perEye`: records what the app sets for each view, and has it sent to that view's uniform. */
export class Eyes {
  /** @type {readonly any[] | null} The views of the running `render` call. */
  views = null;
  /** `perEye` visits the views from `firstView` to `lastView`. A single pass draws `lastView`. */
  firstView = 0;
  lastView = 0;
  /** The app has bound a framebuffer of its own in mid-pass. */
  diverted = false;
  /** The view that `perEye` is visiting, or -1. */
  view = -1;
  /** Counts `perEye` calls. */
  call = 0;
  /** How many more draws the running callback may make. */
  #drawsLeft = 0;
  /** @type {Slot[]} Its first `recordedCount` items are those set in this `perEye` call. */
  #recorded = [];
  #recordedCount = 0;
  /** @type {WeakSet<object>} What has been warned of. */
  #warned = new WeakSet();

  /** @param {ProgramRouter} router */
  constructor(router) {
    this.router = router;
    this.device = router.device;
    this.textures = new EyeTextures(this);
    router.beforeSet = (slot, count) => this.#beforeSet(slot, count);
    // Nearly every draw of a multiview pass needs nothing done.
    router.beforeDraw = () =>
      (this.view < 0 && router.multiview && router.variant?.multiview && !this.textures.count) || this.#beforeDraw();
  }

  /**
   * @param {(view: any, index: number, data: any) => void} callback
   * @param {unknown} data
   * @param {number} draws How many the callback makes: 0 or 1.
   */
  perEye(callback, data, draws) {
    const { views, firstView, lastView, router } = this;
    if (!views || this.view >= 0) throw failure('call perEye from the callback of render.');
    router.recording = firstView < lastView;
    if (router.recording && this.diverted) this.#warnOfDiversion();
    this.call = (this.call + 1) & 0xfffffff;
    const recorded = this.#recorded;
    try {
      let firstLeft = 0;
      for (let view = firstView; view <= lastView; view++) {
        this.view = view;
        this.#drawsLeft = draws;
        callback(views[view], view, data);
        if (view === firstView) firstLeft = this.#drawsLeft;
        if (this.#drawsLeft !== firstLeft) throw failure('a drawPerEye callback must draw for every eye or for none.');
        if (view === lastView) break;
        for (let i = 0; i < this.#recordedCount; i++) recorded[i].keepFor(view, 0, recorded[i].recorded);
      }
    } finally {
      this.view = -1;
      router.recording = false;
      this.#sendRecorded();
    }
  }

  /**
   * Notes that a `perEye` callback sets these values. Earlier views did not, as happens when the app
   * skips a value that has not changed, so they keep what the uniform holds now.
   * @param {Slot} slot
   * @param {number} count
   */
  #beforeSet(slot, count) {
    const { uniform, recorded } = slot;
    if (!this.router.recording) {
      if (this.view < 0 && !this.diverted && this.views && this.views.length > 1)
        this.#warnOf(
          uniform,
          'outside-per-eye',
          'was split but is set outside perEye, so every eye gets the same value. Set it inside perEye, or convert',
          'shared',
        );
      return false;
    }
    if (count <= recorded) return true;
    if (!uniform.viewValues.length) uniform.separateViews();
    if (!recorded) this.#recorded[this.#recordedCount++] = slot;
    for (let view = 0; view < this.view; view++) slot.keepFor(view, recorded, count);
    slot.recorded = count;
    return true;
  }

  #sendRecorded() {
    while (this.#recordedCount) {
      const slot = this.#recorded[--this.#recordedCount];
      const count = slot.recorded;
      slot.recorded = 0;
      this.router.send(slot, count);
      if (slot.uniform.shared && differs(slot, count)) this.needsSplit(slot.uniform);
    }
  }

  #beforeDraw() {
    const { router, textures } = this;
    if (this.view >= 0) {
      if (--this.#drawsLeft < 0)
        throw failure('a perEye callback may only set uniforms and textures, and a drawPerEye one may draw once.');
      // The last view's draw stands for all.
      if (this.view < this.lastView) return false;
      this.#sendRecorded();
    }
    const { program, multiview } = router;
    if (!(program instanceof ConvertedProgram)) return true;
    if (multiview && !program.multiview) {
      throw failure(
        `${program.name} is single-view, so it cannot draw in a multiview pass. Convert it with ${program.option('views')} ${this.device.views}.`,
      );
    }
    if (textures.count) textures.visit(program, false);
    // If the multiview variant does not link, `render` draws the frame again.
    if (router.bindForDraw()?.multiview !== multiview) return false;
    if (!multiview) program.turnTo(this.views ? Math.min(this.lastView, this.device.views - 1) : 0);
    else if (textures.count) textures.visit(program, true);
    return true;
  }

  /** @param {Uniform} uniform One that the eyes need different values of, and that some stage has one copy of. */
  needsSplit(uniform) {
    // A program that was converted in the page can be converted again.
    if (/** @type {any} */ (uniform.program).split?.(uniform)) return;
    this.#warnOf(
      uniform,
      'not-split',
      'differs between the eyes but was not split, so multiview draws one eye wrong. Convert',
      'per-view',
    );
  }

  /**
   * @param {Uniform} uniform
   * @param {string} code
   * @param {string} problem
   * @param {string} flag The one that fixes it, given the uniform's name.
   */
  #warnOf(uniform, code, problem, flag) {
    const { name } = uniform;
    const program = /** @type {ConvertedProgram} */ (uniform.program);
    if (!program.multiview || !this.#isFirstWarning(uniform)) return;
    const message = `glsl-multiview: "${name}" in ${program.name} ${problem} with ${program.option(flag)} ${rootName(name)}.`;
    this.device.warn({ code, uniform: name, message });
  }

  #warnOfDiversion() {
    if (!this.#isFirstWarning(this)) return;
    this.device.warn({
      code: 'single-view-framebuffer',
      message:
        'glsl-multiview: perEye ran with a single-view framebuffer, so multiview draws one eye wrong. Use createTarget.',
    });
  }

  /** @param {object} subject */
  #isFirstWarning(subject) {
    return this.device.check && !this.#warned.has(subject) && this.#warned.add(subject);
  }
}

/**
 * Whether the views have different values in a slot.
 * @param {Slot} slot
 * @param {number} count
 */
function differs({ uniform, values }, count) {
  const start = uniform.values.length - values.length;
  for (let view = 0; view < uniform.viewValues.length - 1; view++) {
    for (let i = 0; i < count; i++) {
      const own = uniform.viewValues[view][start + i];
      if (own !== values[i] && !Object.is(own, values[i])) return true;
    }
  }
  return false;
}
