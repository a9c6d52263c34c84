import { Program } from './program.js';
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
    if (!this.#hasAskedGl && gl.getProgramParameter(this.handle, gl.LINK_STATUS)) this.addVariant(false, this.handle);
    this.#hasAskedGl = true;
    return this.variants[0];
  }

  /** @param {boolean} multiview */
  variant(multiview) {
    return this.base() && super.variant(multiview);
  }

  /**
   * Gives it a multiview variant, in place of any that it had. The texts have its uniforms under the same
   * names, and may have more. Throws with the compiler's log if they do not link, and then changes nothing.
   * @param {string} vertex
   * @param {string} fragment
   * @returns The variant, or null if the app's program did not link or the context is lost.
   */
  setMultiview(vertex, fragment) {
    if (!this.base()) return null;
    const replaced = this.variants[1];
    const variant = this.link(true, [
      { name: 'vertex shader', source: vertex },
      { name: 'fragment shader', source: fragment },
    ]);
    if (variant && replaced) this.router.device.gl.deleteProgram(replaced.linked);
    this.#rebind();
    return variant;
  }

  dropMultiview() {
    this.dropVariant(1);
    this.#rebind();
  }

  #rebind() {
    if (this.router.program === this) this.router.use(this.handle);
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
  device.hook({
    createShader(type) {
      const shader = gl.createShader(type);
      if (shader) shaders.set(shader, { type, text: '' });
      return shader;
    },
    compileShader(shader) {
      gl.compileShader(shader);
      const known = shaders.get(shader);
      if (known) known.text = gl.getShaderSource(shader) ?? '';
    },
    linkProgram(handle) {
      const previous = programs.get(handle);
      if (previous && previous === router.program) router.bind(previous.base());
      gl.linkProgram(handle);
      const attached = gl.getAttachedShaders(handle)?.map((shader) => shaders.get(shader));
      if (!attached) return;
      const text = (/** @type {GLenum} */ type) => attached.find((shader) => shader?.type === type)?.text ?? '';
      const program = new AdoptedProgram(router, handle, text(gl.VERTEX_SHADER), text(gl.FRAGMENT_SHADER));
      program.deleted = previous?.deleted ?? false;
      router.add(program);
    },
    // `ProgramRouter` puts off the deletion of a program that is in use.
    getProgramParameter: (handle, name) =>
      (name === gl.DELETE_STATUS && programs.get(handle)?.deleted) || gl.getProgramParameter(handle, name),
  });
}
