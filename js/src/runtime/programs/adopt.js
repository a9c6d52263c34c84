import { ROUTE } from '../hooks.js';
import { Program } from './program.js';
import { SLOT } from './uniform.js';
/** @import { ProgramRouter } from './router.js' */

/** A program that the app linked itself. That object is its single-view variant, and is never linked again by us. */
export class AdoptedProgram extends Program {
  #hasAskedGl = false;
  /** @type {unknown} Whatever the caller wants to keep with it. */
  data = null;

  /**
   * @param {ProgramRouter} router
   * @param {WebGLProgram} handle
   * @param {string} vertex The text that its vertex shader had been compiled from when it was linked.
   * @param {string} fragment Likewise.
   */
  constructor(router, handle, vertex, fragment) {
    super(router, handle);
    this.vertex = vertex;
    this.fragment = fragment;
  }

  /** The first call waits for the link, so it is made only where the app's own call would wait. */
  base() {
    const { gl, generation } = this.router.device;
    if (generation !== this.generation) return null;
    if (!this.#hasAskedGl && gl.getProgramParameter(this.handle, gl.LINK_STATUS)) {
      this.addVariant(false, this.handle);
      // GL has the same first values.
      for (const uniform of this.uniforms) uniform.stale = this.stale = 0;
    }
    this.#hasAskedGl = true;
    return this.variants[0];
  }

  /** @param {boolean} multiview */
  variant(multiview) {
    return this.base() && (this.variants[Number(multiview)] ?? this.variants[0]);
  }

  /** @param {string} name */
  location(name) {
    const location = this.router.device.gl.getUniformLocation(this.handle, name);
    return location && Object.assign(location, { [SLOT]: this.slot(String(name)) });
  }

  /**
   * Gives it a multiview variant, in place of any that it had. The caller goes on owning that GL program.
   * @param {WebGLProgram | null} linked It has this one's attributes and uniforms, and may have more uniforms.
   */
  setMultiview(linked) {
    if (!this.base()) return;
    this.dropVariant(1);
    if (linked) this.addVariant(true, linked);
    if (this.router.program === this) this.router.use(this.handle);
  }

  /** @param {number} index */
  dropVariant(index) {
    if (this.router.variant === this.variants[index]) this.router.variant = null;
    this.variants[index] = null;
  }

  /** Whether the app has deleted it, or linked its object again. */
  get isGone() {
    return this.router.programs.get(this.handle) !== this;
  }
}

/**
 * Makes an `AdoptedProgram` of each program that the app links from now on. Linking costs what it did: nothing
 * more is compiled, and nothing is asked of the GPU process.
 * @param {ProgramRouter} router
 */
export function adoptPrograms(router) {
  const { device, programs } = router;
  const { gl } = device;
  /** @type {WeakMap<WebGLShader, { type: GLenum, text: string }>} Asking GL for a shader's type would wait for it. */
  const shaders = new WeakMap();
  device.hooks.add(ROUTE, {
    createShader: (next) => (type) => {
      const shader = next(type);
      if (shader) shaders.set(shader, { type, text: '' });
      return shader;
    },
    compileShader: (next) => (shader) => {
      next(shader);
      const known = shaders.get(shader);
      if (known) known.text = gl.getShaderSource(shader) ?? '';
    },
    linkProgram: (next) => (handle) => {
      const previous = programs.get(handle);
      if (previous && previous === router.program) router.bind(previous.base());
      next(handle);
      const attached = gl.getAttachedShaders(handle)?.map((shader) => shaders.get(shader));
      if (!attached) return;
      const text = (/** @type {GLenum} */ type) => attached.find((shader) => shader?.type === type)?.text ?? '';
      const program = new AdoptedProgram(router, handle, text(gl.VERTEX_SHADER), text(gl.FRAGMENT_SHADER));
      program.deleted = previous?.deleted ?? false;
      router.add(program);
    },
    // `ProgramRouter` puts off the deletion of a program that is in use.
    getProgramParameter: (next) => (handle, name) =>
      (name === gl.DELETE_STATUS && programs.get(handle)?.deleted) || next(handle, name),
  });
}
