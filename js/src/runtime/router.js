import { failure } from './device.js';
import { rootName } from './names.js';
import { BOTH_VARIANTS } from './program.js';
import { copyValues } from './uniform.js';
/** @import { Device } from './device.js' */
/** @import { Program, Variant } from './program.js' */
/** @import { Setter, Uniform, UniformLocation } from './uniform.js' */

/** Sends `useProgram` to the variant that fits the framebuffer, and each value to the right view's uniform. */
export class Router {
  /** @type {Program | null} The one in use, unless that is the app's own. */
  program = null;
  /** @type {Variant | null} The bound variant of `program`. */
  variant = null;
  /** @type {readonly any[] | null} The views of the running `render` call. */
  views = null;
  /** `perEye` visits the views from `firstView` to `lastView`. A single pass draws `lastView`. */
  firstView = 0;
  lastView = 0;
  /** The bound framebuffer is a multiview one. */
  multiview = false;
  /** The app has bound a framebuffer of its own in mid-pass. */
  diverted = false;
  #warnedOfDiversion = false;
  #inPerEye = false;
  /** The view whose values are being recorded. -1 when values go straight to GL. */
  #recording = -1;
  /** @type {UniformLocation[]} Its first `recordedCount` items are those set in this `perEye` call. */
  recorded = [];
  #recordedCount = 0;

  /** @param {Device} device */
  constructor(device) {
    this.device = device;
  }

  /** @param {Program} program */
  use(program) {
    this.program = program;
    // Set-up code uses a program only to set uniforms. That should not cost the link of a twin.
    this.#bind(this.views ? program.variant(this.multiview && program.multiview) : program.anyVariant());
  }

  /** @param {WebGLProgram | null} program One that the runtime did not make. */
  useOther(program) {
    this.program = this.variant = null;
    this.device.gl.useProgram(program);
  }

  /** Binds the program in use again, after the framebuffer or the view has changed. */
  refresh() {
    if (this.program) this.use(this.program);
  }

  /** @param {Variant | null} variant */
  #bind(variant) {
    const { gl, views } = this.device;
    const program = /** @type {Program} */ (this.program);
    this.variant = variant;
    gl.useProgram(variant && variant.linked);
    if (!variant) return;

    const view = this.views ? Math.min(this.lastView, views - 1) : 0;
    const turned = !variant.multiview && variant.view !== view;
    if (turned) {
      variant.view = view;
      gl.uniform1ui(variant.viewId, view);
    }
    if (!turned && !(program.stale & variant.bit)) return;
    program.stale &= ~variant.bit;
    for (let i = 0; i < program.uniforms.length; i++) {
      const uniform = program.uniforms[i];
      if (uniform.stale & variant.bit || (turned && uniform.split)) uniform.send(variant);
      uniform.stale &= ~variant.bit;
    }
  }

  beforeDraw() {
    if (this.#inPerEye) throw failure('a perEye callback may only set uniforms. Draw after it.');
    const { program, variant } = this;
    if (!program || variant?.multiview === this.multiview) return;
    if (this.multiview && !program.multiview) {
      throw failure(
        `${program.name} is single-view, so it cannot draw in a multiview pass. Convert it with --views ${this.device.views}.`,
      );
    }
    this.#bind(program.variant(this.multiview));
  }

  /**
   * Takes the arguments of a `uniform…` call.
   * @param {UniformLocation} location
   * @param {Setter} setter
   * @param {boolean} transposed
   * @param {ArrayLike<number>} data
   * @param {number} offset
   * @param {number} length 0 for the rest of `data`.
   */
  set(location, setter, transposed, data, offset, length) {
    const { uniform } = location;
    if (uniform.setter !== setter) uniform.allocate(setter, this.device.views);
    uniform.transposed = transposed;
    const start = (location.start = location.element * setter.components);
    const count = Math.min(length || data.length - offset, uniform.value.length - start);
    if (count <= 0) return;
    if (this.#recording >= 0 && count > location.recorded) this.#record(location, count);
    copyValues(data, offset, uniform.value, start, count);
    if (this.#recording >= 0) return;

    if (uniform.split) {
      for (let view = 0; view < uniform.viewValues.length; view++) location.keepFor(view, 0, count);
      if (!this.#inPerEye && !this.diverted && this.views && this.views.length > 1) this.#warnOfOneValue(uniform);
    }
    this.#send(location, count);
  }

  /**
   * Notes that a `perEye` callback sets these values. Earlier views did not, as happens when the app
   * skips a value that has not changed, so they keep what the uniform holds now.
   * @param {UniformLocation} location
   * @param {number} count
   */
  #record(location, count) {
    if (!location.recorded) this.recorded[this.#recordedCount++] = location;
    for (let view = 0; view < this.#recording; view++) location.keepFor(view, location.recorded, count);
    location.recorded = count;
  }

  /**
   * @param {UniformLocation} location
   * @param {number} count
   */
  #send(location, count) {
    const { uniform } = location;
    let stale = BOTH_VARIANTS;
    if (this.variant && this.program === uniform.program) {
      location.send(this.variant, count);
      stale ^= this.variant.bit;
    }
    uniform.stale |= stale;
    uniform.program.stale |= stale;
  }

  /**
   * @param {(view: any, index: number, data: any) => void} setUniforms
   * @param {unknown} data
   */
  perEye(setUniforms, data) {
    const { views, firstView, lastView, recorded } = this;
    if (!views || this.#inPerEye) throw failure('call perEye from the callback of render.');
    const several = firstView < lastView;
    if (several && this.diverted) this.#warnOfDiversion();
    this.#inPerEye = true;
    try {
      for (let view = firstView; view <= lastView; view++) {
        if (several) this.#recording = view;
        setUniforms(views[view], view, data);
        for (let i = 0; i < this.#recordedCount; i++) recorded[i].keepFor(view, 0, recorded[i].recorded);
      }
      for (let i = 0; i < this.#recordedCount; i++) {
        const location = recorded[i];
        this.#send(location, location.recorded);
        if (location.uniform.shared && this.#shouldWarn(location.uniform) && location.differs())
          this.#warnOfNoSplit(location.uniform);
      }
    } finally {
      while (this.#recordedCount) recorded[--this.#recordedCount].recorded = 0;
      this.#recording = -1;
      this.#inPerEye = false;
    }
  }

  /** @param {Uniform} uniform */
  #shouldWarn(uniform) {
    return this.device.check && !uniform.warned && uniform.program.multiview;
  }

  /** @param {Uniform} uniform */
  #warnOfNoSplit(uniform) {
    const { name, type } = uniform.info;
    const cure = isSampler(type)
      ? 'A sampler cannot be split: use one texture for both eyes.'
      : `Convert with --per-view ${rootName(name)}.`;
    this.#warnOf(
      uniform,
      'not-split',
      `differs between the eyes but was not split, so multiview draws one eye wrong. ${cure}`,
    );
  }

  /** @param {Uniform} uniform */
  #warnOfOneValue(uniform) {
    if (!this.#shouldWarn(uniform)) return;
    const cure = `Set it inside perEye, or convert with --shared ${rootName(uniform.info.name)}.`;
    this.#warnOf(
      uniform,
      'outside-per-eye',
      `was split but is set outside perEye, so every eye gets the same value. ${cure}`,
    );
  }

  /**
   * @param {Uniform} uniform
   * @param {string} code
   * @param {string} problem
   */
  #warnOf(uniform, code, problem) {
    uniform.warned = true;
    const { name } = uniform.info;
    this.device.warn({
      code,
      uniform: name,
      message: `glsl-multiview: "${name}" in ${uniform.program.name} ${problem}`,
    });
  }

  #warnOfDiversion() {
    if (this.#warnedOfDiversion || !this.device.check) return;
    this.#warnedOfDiversion = true;
    const message =
      'glsl-multiview: perEye ran with a framebuffer bound that holds one view, so multiview draws one eye wrong. Use createTarget.';
    this.device.warn({ code: 'single-view-framebuffer', message });
  }
}

/**
 * GL's sampler types lie in three runs of constants.
 * @param {GLenum} type
 */
function isSampler(type) {
  return (type >= 0x8b5e && type <= 0x8b62) || (type >= 0x8dc1 && type <= 0x8dc5) || (type >= 0x8dca && type <= 0x8dd7);
}
