import { REDIRECT } from './hooks.js';
/** @import { Eyes } from './eyes.js' */
/** @import { Program, Variant } from './programs/program.js' */
/** @import { Uniform } from './programs/uniform.js' */

/**
 * Not part of the API: what `perEye` bound to one target of one texture unit.
 * @typedef {{ unit: number, target: GLenum, call: number, textures: (WebGLTexture | null)[] }} EyeBinding
 */

/**
 * Lets a texture that is bound in `perEye` reach its own eye. The unit keeps the last view's. For the length
 * of a draw, each other view's goes to a unit that the program does not use, and its sampler is pointed there.
 */
export class EyeTextures {
  /** @type {EyeBinding[]} The first `count` hold. The rest are kept, so that a frame allocates nothing. */
  #bindings = [];
  count = 0;
  /** @type {any[]} A stack of what `visit` changed. */
  #borrowed = [];
  #borrowedCount = 0;
  #eyes;
  #gl;

  /** @param {Eyes} eyes */
  constructor(eyes) {
    const { device, router } = (this.#eyes = eyes);
    this.#gl = device.gl;
    device.hooks.add(REDIRECT, {
      bindTexture: (next) => (target, texture) => {
        if (this.count || router.recording) this.#note(target, texture);
        next(target, texture);
      },
    });
  }

  /**
   * @param {GLenum} target
   * @param {WebGLTexture | null} texture
   */
  #note(target, texture) {
    const gl = this.#gl;
    const { view, lastView, call, router } = this.#eyes;
    const unit = gl.getParameter(gl.ACTIVE_TEXTURE) - gl.TEXTURE0;
    let binding = this.#find(unit, target);
    if (!binding) {
      if (!router.recording) return;
      binding = this.#bindings[this.count++] ??= { unit, target, call, textures: [] };
      binding.unit = unit;
      binding.target = target;
      binding.call = -1;
    }
    // Earlier views that bound nothing keep what the unit holds now. Outside `perEye` it is for all views.
    if (binding.call !== call) for (let i = 0; i < view; i++) binding.textures[i] = this.#bound(target);
    for (let i = Math.max(view, 0); i <= lastView; i++) binding.textures[i] = texture;
    binding.call = call;
  }

  /** @param {GLenum} target */
  #bound(target) {
    return this.#gl.getParameter(this.#eyes.router.types.textureBindings[target]);
  }

  /**
   * @param {number} unit
   * @param {GLenum} target
   */
  #find(unit, target) {
    for (let i = 0; i < this.count; i++) {
      const binding = this.#bindings[i];
      if (binding.unit === unit && binding.target === target) return binding;
    }
  }

  /**
   * The texture that a view should read through a sampler. Undefined if its unit holds that one.
   * @param {Uniform} uniform
   * @param {number} element
   * @param {number} view
   */
  #displaced({ viewValues, values, textureTarget }, element, view) {
    const textures = this.#find((viewValues[view] ?? values)[element], textureTarget)?.textures;
    if (textures && textures[view] !== textures[this.#eyes.lastView]) return textures[view];
  }

  /**
   * Finds the samplers that need a copy for each view and have none.
   * @param {Program} program
   * @param {boolean} spreads In place of that, gives each view its textures until the draw is made. The multiview variant is bound.
   */
  visit({ uniforms }, spreads) {
    for (let i = 0; i < uniforms.length; i++) {
      const uniform = uniforms[i];
      for (let element = 0; uniform.textureTarget && element < uniform.size; element++) {
        for (let view = 0; view < this.#eyes.lastView; view++) {
          const texture = this.#displaced(uniform, element, view);
          if (texture === undefined) continue;
          if (!spreads && uniform.shared) this.#eyes.needsSplit(uniform);
          if (spreads && uniform.split) this.#borrowUnit(uniform, element, view, texture);
        }
      }
    }
  }

  /**
   * @param {Uniform} uniform
   * @param {number} element
   * @param {number} view
   * @param {WebGLTexture | null} texture
   */
  #borrowUnit(uniform, element, view, texture) {
    let spare = 0;
    while (usesUnit(uniform.program, spare)) spare++;
    const loan = (this.#borrowed[this.#borrowedCount++] ??= {});
    loan.uniform = uniform;
    loan.element = element;
    loan.view = view;
    loan.unit = loan.spare = spare;
    loan.texture = texture;
    const gl = this.#gl;
    const active = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0 + uniform.viewValues[view][element]);
    loan.sampler = gl.getParameter(gl.SAMPLER_BINDING);
    gl.activeTexture(active);
    this.#swap(loan);
    this.#eyes.router.afterDraw = this.#giveBack;
  }

  #giveBack = () => {
    while (this.#borrowedCount) this.#swap(this.#borrowed[--this.#borrowedCount]);
    this.#eyes.router.afterDraw = null;
  };

  /**
   * Exchanges what a loan holds with what GL has, so that a second call undoes the first.
   * @param {any} loan
   */
  #swap(loan) {
    const gl = this.#gl;
    const { uniform, element, view, unit, spare, texture, sampler } = loan;
    const active = gl.getParameter(gl.ACTIVE_TEXTURE);
    gl.activeTexture(gl.TEXTURE0 + spare);
    loan.texture = this.#bound(uniform.textureTarget);
    loan.sampler = gl.getParameter(gl.SAMPLER_BINDING);
    loan.unit = uniform.viewValues[view][element];
    gl.bindTexture(uniform.textureTarget, texture);
    gl.bindSampler(spare, sampler);
    gl.activeTexture(active);
    uniform.viewValues[view][element] = unit;
    uniform.slot(element).send(/** @type {Variant} */ (this.#eyes.router.variant), 1);
  }
}

/**
 * @param {Program} program
 * @param {number} unit
 */
function usesUnit({ uniforms }, unit) {
  for (let i = 0; i < uniforms.length; i++) {
    const { textureTarget, values, viewValues } = uniforms[i];
    if (textureTarget && values.includes(unit)) return true;
    for (let view = 0; textureTarget && view < viewValues.length; view++)
      if (viewValues[view].includes(unit)) return true;
  }
  return false;
}
