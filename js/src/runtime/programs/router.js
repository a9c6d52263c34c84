import { ROUTE } from '../hooks.js';
import { hookDraws } from './draws.js';
import { BOTH_VARIANTS } from './program.js';
import { UniformTypes } from './setters.js';
import { SLOT } from './uniform.js';
/** @import { Device } from '../device.js' */
/** @import { Program, Variant } from './program.js' */
/** @import { Slot } from './uniform.js' */

/**
 * Lets one program object stand for two GL programs, its multiview and single-view variants. It hooks
 * the context, and sends `useProgram`, uniforms and draws to the variant that fits the framebuffer.
 */
export class ProgramRouter {
  /** @type {WeakMap<WebGLProgram, Program>} By the app's object. Any other program passes through the hooks. */
  programs = new WeakMap();
  /** @type {Program | null} The one in use, unless that is not in `programs`. */
  program = null;
  /** @type {Variant | null} The bound variant of `program`. */
  variant = null;
  /** Set it to say whether the draw framebuffer is a multiview one. The next `useProgram` or draw follows it. */
  multiview = false;
  /** @type {(name: string, ...args: any[]) => boolean} Gets each draw's name and arguments. False drops the draw. */
  beforeDraw = () => true;
  /** @type {(() => void) | null} Runs after each draw that was not dropped. */
  afterDraw = null;
  /** While it is set, `beforeSet` hears of every uniform, and not only of the split ones. */
  recording = false;
  /** @type {(slot: Slot, count: number) => boolean} Runs before values are stored. True keeps them from GL until `send`. */
  beforeSet = () => false;

  /** @param {Device} device */
  constructor(device) {
    this.device = device;
    this.types = new UniformTypes(this);
    hookDraws(this);
    this.#hookPrograms();
    device.hooks.on('webglcontextlost', () => (this.variant = null));
  }

  #hookPrograms() {
    const { device, programs } = this;
    const { gl } = device;
    device.hooks.add(ROUTE, {
      useProgram: () => (handle) => this.use(handle),
      getParameter: (next) => (name) => {
        const answer = next(name);
        return answer && name === gl.CURRENT_PROGRAM && this.program ? this.program.handle : answer;
      },
      getUniformLocation: (next) => (handle, name) => {
        const program = programs.get(handle);
        return program ? program.location(name) : next(handle, name);
      },
      getUniform: (next) => (handle, location) => {
        /** @type {Slot | undefined} */
        const slot = location?.[SLOT];
        const isOurs = slot && slot.uniform.program === programs.get(handle) && slot.uniform.program.base();
        if (!isOurs) return next(handle, location);
        const element = slot.values.slice(0, slot.uniform.setter.components);
        const value = slot.uniform.isBool ? Array.from(element, Boolean) : element;
        return value.length > 1 ? value : value[0];
      },
      uniformBlockBinding: (next) => (handle, index, binding) => {
        const program = programs.get(handle);
        const linked = program?.base()?.linked ?? handle;
        next(linked, index, binding);
        const name = program && gl.getActiveUniformBlockName(linked, index);
        if (!name) return;
        program.blockBindings.set(name, binding);
        for (const variant of program.variants) if (variant) program.bindBlocks(variant.linked);
      },
      deleteProgram: (next) => (handle) => {
        const program = programs.get(handle);
        device.blockers.delete(handle);
        if (!program) return next(handle);
        program.deleted = true;
        // GL keeps a program while it is in use. It would not know that of the variant that is not bound.
        if (program !== this.program) this.#delete(program);
      },
    });
  }

  /**
   * Takes over a program object, in place of what an earlier link made of it.
   * @param {Program} program
   */
  add(program) {
    if (this.programs.has(program.handle)) this.forget(program.handle);
    this.programs.set(program.handle, program);
    // GL goes on with the new link.
    if (this.program?.handle === program.handle) this.program = program;
  }

  /**
   * Deletes the variants behind a program object, which then passes through the hooks.
   * @param {WebGLProgram} handle
   */
  forget(handle) {
    this.programs.get(handle)?.dropVariant(0);
    this.programs.get(handle)?.dropVariant(1);
    this.programs.delete(handle);
    this.device.blockers.delete(handle);
  }

  /** @param {Program} program */
  #delete(program) {
    this.forget(program.handle);
    if (program.handleGeneration === this.device.generation) this.device.gl.deleteProgram(program.handle);
  }

  /** @param {WebGLProgram} handle Or null. */
  use(handle) {
    const { gl } = this.device;
    const previous = this.program;
    const program = this.programs.get(handle) ?? null;
    const base = program && program.base();
    if (!base && !program?.takesValuesUnused) {
      gl.useProgram(handle);
      // GL refuses a program that is deleted or did not link, and the one in use stays.
      if (handle && gl.getParameter(gl.CURRENT_PROGRAM) !== handle) return;
    }
    this.program = program;
    // Set-up code uses a program only to set uniforms. That should not cost the link of another variant.
    this.bind(program && (program.variants[this.multiview ? 1 : 0] ?? base));
    if (previous?.deleted && previous !== program) this.#delete(previous);
  }

  /**
   * Binds a variant of the program in use, and sends it the values that it lacks.
   * @param {Variant | null} variant
   */
  bind(variant) {
    const { program } = this;
    this.variant = variant;
    if (!program || !variant) return;
    this.device.gl.useProgram(variant.linked);
    const bit = 1 << variant.index;
    if (!(program.stale & bit)) return;
    program.stale &= ~bit;
    for (let i = 0; i < program.uniforms.length; i++) {
      const uniform = program.uniforms[i];
      if (uniform.stale & bit) uniform.slot(0).send(variant, uniform.values.length);
      uniform.stale &= ~bit;
    }
  }

  /** Binds the variant that a draw would take now, and returns it. */
  bindForDraw() {
    const { program, multiview } = this;
    if (program && this.variant?.multiview !== multiview) {
      const variant = program.variant(multiview);
      if (variant !== this.variant) this.bind(variant);
    }
    return this.variant;
  }

  /**
   * Sends stored values to the bound variant, and notes that any other lacks them.
   * @param {Slot} slot
   * @param {number} count
   */
  send(slot, count) {
    const { variant } = this;
    const { uniform } = slot;
    const isBound = variant && this.program === uniform.program;
    if (isBound) slot.send(variant, count);
    uniform.markStale(isBound ? 2 >> variant.index : BOTH_VARIANTS);
  }
}
