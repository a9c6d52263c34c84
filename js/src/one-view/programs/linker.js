import { startLink } from '../../runtime/link.js';
import { Names } from '../../runtime/names.js';
/** @import { BackgroundConverter } from '../../converter/background.js' */
/** @import { Device } from '../../runtime/device.js' */
/** @import { ProgramLayout } from './layout.js' */

/** @typedef {{ uniforms: { name: string, correction: string }[], declarations: string[] }} Derivation */

/** Converts and links twins between frames, so that no frame waits for either. */
export class Linker {
  #jobs = 0;
  #device;
  #converter;

  /**
   * @param {Device} device
   * @param {BackgroundConverter} converter
   */
  constructor(device, converter) {
    this.#device = device;
    this.#converter = converter;
  }

  get isBusy() {
    return this.#jobs > 0;
  }

  /** @param {() => Promise<void>} job It counts as busy until this is done. */
  track(job) {
    this.#jobs++;
    job().finally(() => this.#jobs--);
  }

  /**
   * Rejects if the program cannot be converted or linked.
   * @param {ProgramLayout} layout
   * @param {Derivation} derivation
   * @returns {Promise<{ linked: WebGLProgram, names: Names } | null>} Null if the context was lost.
   */
  async link({ vertex, fragment, attributes }, derivation) {
    const { gl, generation } = this.#device;
    const stereo = await this.#converter.ask({ derive: [{ vertex, fragment }, derivation] });
    if (generation !== this.#device.generation) return null;
    // An ES 1.00 program may use names that ES 3.00 reserves.
    const names = new Names([{ stage: 'vertex', renamed: stereo.renamed }]);
    /** @type {[string, number][]} */
    const locations = [...attributes].map(([name, location]) => [names.converted('attribute', name), location]);
    const shaders = [
      { name: 'vertex shader', source: stereo.vertex },
      { name: 'fragment shader', source: stereo.fragment },
    ];
    const program = gl.createProgram();
    const finish = startLink(gl, shaders, program, locations);
    await this.#untilLinked(program);
    try {
      const linked = finish();
      // The browser fetches all of a program's names with the first question about one.
      if (linked) (gl.getUniformLocation(linked, 'any'), gl.getUniformBlockIndex(linked, 'any'));
      return linked && { linked, names };
    } catch (error) {
      gl.deleteProgram(program);
      throw error;
    }
  }

  /** @param {WebGLProgram} program */
  async #untilLinked(program) {
    const { gl } = this.#device;
    const parallel = gl.getExtension('KHR_parallel_shader_compile');
    // Without that extension, the GPU process links before it reaches the fence.
    const fence = gl.fenceSync(gl.SYNC_GPU_COMMANDS_COMPLETE, 0);
    gl.flush();
    const isDone = () =>
      parallel
        ? gl.getProgramParameter(program, parallel.COMPLETION_STATUS_KHR)
        : !fence || gl.getSyncParameter(fence, gl.SYNC_STATUS) === gl.SIGNALED;
    do await new Promise((resume) => setTimeout(resume));
    while (!gl.isContextLost() && !isDone());
    gl.deleteSync(fence);
  }
}
