// One converted pair on its mesh, drawn through the runtime as an app would draw it.

import { Buffers, drawMesh } from '../gl/buffers.js';
import { setUniform } from '../gl/program.js';
import { Textures } from '../gl/textures.js';
import { findSplit } from '../host-names.js';
import { MIDDLE_EYE } from '../inputs/cameras.js';
import { makeScene } from '../inputs/scene.js';
import { withDefines } from '../source.js';

/**
 * @import { Outcome } from '../compare.js'
 * @import { GL } from '../gl/program.js'
 * @import { Eye } from '../inputs/cameras.js'
 * @import { SamplerInput } from '../inputs/scene.js'
 * @import { Runtime } from './stage.js'
 */

/** One object's calls take too little time to measure, so a frame makes those of this many. */
export const DRAWS = 100;

export class Model {
  #gl;
  #runtime;
  #program;
  #scene;
  #vertexArray;
  #buffers;
  #textures;
  #uniforms;
  #samplers;

  /**
   * @param {GL} gl
   * @param {Runtime} runtime
   * @param {NonNullable<Outcome['shown']>} shown
   */
  constructor(gl, runtime, { subject, recipe }) {
    const [vertex, fragment] = [subject.job.vertex, subject.job.fragment].map((stage) => ({
      name: stage.name,
      source: withDefines(stage, 'converted'),
      manifest: stage.entry,
    }));
    const program = runtime.createProgram(vertex, fragment);
    const scene = makeScene(subject, recipe);
    this.isSingleView = subject.job.views === 1;
    this.#gl = gl;
    this.#runtime = runtime;
    this.#program = program;
    this.#scene = scene;
    this.#buffers = new Buffers(gl);
    this.#textures = new Textures(gl);
    this.#vertexArray = gl.createVertexArray();
    this.#uniforms = scene.uniforms.map((input) => ({
      input,
      location: gl.getUniformLocation(program, input.variable.name),
      values: [input.valueFor(MIDDLE_EYE)],
    }));

    gl.bindVertexArray(this.#vertexArray);
    this.#buffers.bindMesh(scene.mesh, (name) => gl.getAttribLocation(program, name));
    gl.bindVertexArray(null);
    gl.useProgram(program);
    const values = this.#uniforms.map(({ input: { variable }, values }) => ({ ...variable, value: values[0] }));
    this.#buffers.bindBlocks(gl.getParameter(gl.CURRENT_PROGRAM), values);
    let nextUnit = 0;
    this.#samplers = scene.samplers.map((input) => {
      const { name, size } = input.variable;
      const views = findSplit(subject.job, name) ? subject.job.views : 1;
      const units = Array.from({ length: views }, () => Array.from({ length: size }, () => nextUnit++));
      const location = gl.getUniformLocation(program, name);
      gl.uniform1iv(location, units[0]);
      return { input, location, units };
    });
  }

  /**
   * The work of a frame that is not timed, since an app would have its values ready.
   * @param {Eye[]} eyes
   */
  prepare(eyes) {
    for (const uniform of this.#uniforms) uniform.values = eyes.map(uniform.input.valueFor);
    for (const { input, units } of this.#samplers) {
      units.forEach((unitsOfView, view) => unitsOfView.forEach((unit, at) => this.#bind(unit, input, at, view, eyes)));
    }
  }

  /** @type {(unit: number, input: SamplerInput, element: number, view: number, eyes: Eye[]) => void} */
  #bind(unit, { variable, isLayered, pictureFor }, element, view, eyes) {
    if (!isLayered) return this.#textures.bind(unit, variable.type, pictureFor(element, view));
    const layers = eyes.map(({ index }) => pictureFor(element, index));
    this.#textures.bindLayers(unit, layers);
  }

  draw() {
    const [gl, { mesh }] = [this.#gl, this.#scene];
    gl.enable(gl.DEPTH_TEST);
    gl.depthFunc(gl.LEQUAL);
    gl.useProgram(this.#program);
    gl.bindVertexArray(this.#vertexArray);
    for (let draw = 0; draw < DRAWS; draw++) {
      this.#setUniforms(false, 0);
      this.#runtime.perEye(this.#setEye);
      // The further draws are there for their calls, and spare the GPU.
      if (draw === 0) drawMesh(gl, mesh);
      else if (mesh.triangles.length > 0) gl.drawElements(gl.TRIANGLES, 3, gl.UNSIGNED_SHORT, 0);
      else gl.drawArrays(gl.POINTS, 0, 1);
    }
    gl.bindVertexArray(null);
  }

  /** @type {(view: unknown, index: number) => void} */
  #setEye = (_, index) => {
    this.#setUniforms(true, index);
    for (const { location, units } of this.#samplers) if (units.length > 1) this.#gl.uniform1iv(location, units[index]);
  };

  /** @type {(perEye: boolean, view: number) => void} */
  #setUniforms(perEye, view) {
    for (const { input, location, values } of this.#uniforms) {
      if (input.differs === perEye) setUniform(this.#gl, location, input.variable.type, values[view]);
    }
  }

  dispose() {
    this.#gl.deleteProgram(this.#program);
    this.#gl.deleteVertexArray(this.#vertexArray);
    this.#buffers.dispose();
    this.#textures.dispose();
  }
}
