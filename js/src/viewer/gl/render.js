// Draws a scene with one program, the original or the converted, and reads back every view.

import { drawMesh } from './buffers.js';
import { reflect, setUniform } from './program.js';

/**
 * @import { HostNames } from '../host-names.js'
 * @import { Eye } from '../inputs/cameras.js'
 * @import { SamplerInput, Scene } from '../inputs/scene.js'
 * @import { Frame } from '../pixels.js'
 * @import { Device } from './device.js'
 * @import { Variable } from './program.js'
 */

/**
 * @typedef {object} Side The original or the converted pair, linked.
 * @property {Device} device
 * @property {WebGLProgram} program
 * @property {HostNames} names
 * @property {number} colors How many colour attachments its target has.
 */

const BLACK = { color: [0, 0, 0, 1] };

/**
 * Draws all the given eyes in one pass.
 * @param {Side} side
 * @param {Scene} scene
 * @param {Eye[]} eyes
 * @param {number[]} active The colour attachments to draw to and to read.
 * @returns {Frame[] | undefined} Nothing if the browser refused to draw.
 */
export function render(side, scene, eyes, active) {
  const { device } = side;
  const target = prepare(side, scene, eyes);
  device.drawTo(target, active);
  drawMesh(device.gl, scene.mesh);
  if (takeErrors(device)) return undefined;
  return eyes.map((_, layer) => ({
    colors: new Map(active.map((index) => [index, device.readColor(target.colors[index], layer)])),
    depth: device.readDepth(target.depth, layer),
  }));
}

/**
 * The colour attachments that a program has outputs for. WebGL refuses a draw to any other, and
 * offers no other way to ask.
 * @param {Side} side
 * @param {Scene} scene
 * @param {Eye[]} eyes
 */
export function findOutputs(side, scene, eyes) {
  const { device } = side;
  const target = prepare(side, scene, eyes);
  return [...target.colors.keys()].filter((index) => {
    device.drawTo(target, [index]);
    device.gl.drawArrays(device.gl.TRIANGLES, 0, 0);
    return !takeErrors(device);
  });
}

/** @param {Device} device */
function takeErrors({ gl }) {
  let found = false;
  while (gl.getError() !== gl.NO_ERROR) found = true;
  return found;
}

/** @type {(side: Side, scene: Scene, eyes: Eye[]) => ReturnType<Device['begin']>} */
function prepare(side, scene, eyes) {
  const { device, program, names } = side;
  const target = device.begin(eyes.length, side.colors);
  device.gl.useProgram(program);
  device.buffers.bindMesh(scene.mesh, (name) => device.gl.getAttribLocation(program, names.attribute(name)));
  setUniforms(side, scene, eyes);
  setSamplers(side, scene, eyes);
  return target;
}

/**
 * A uniform that was not split gets the first eye's value, so if it differs, the other eyes show it.
 * @type {(side: Side, scene: Scene, eyes: Eye[]) => void}
 */
function setUniforms({ device, program, names }, scene, eyes) {
  const values = scene.uniforms.flatMap(({ variable, valueFor }) => {
    const perView = names.uniform(variable.name).slice(0, eyes.length);
    return perView.map((name, view) => ({ name, type: variable.type, value: valueFor(eyes[view]) }));
  });
  for (const { name, type, value } of values) {
    setUniform(device.gl, device.gl.getUniformLocation(program, name), type, value);
  }
  if (device.version === 2) device.buffers.bindBlocks(program, values);
}

/**
 * Goes by the program's own samplers: one left on unit 0 with another type would stop the draw.
 * @type {(side: Side, scene: Scene, eyes: Eye[]) => void}
 */
function setSamplers({ device, program, names }, scene, eyes) {
  /** @type {Map<string, { input: SamplerInput, element: number, view: number }>} By the program's own names. */
  const uses = new Map();
  for (const input of scene.samplers) {
    elementNames(input.variable).forEach((path, element) => {
      names.uniform(path).forEach((name, view) => uses.set(name, { input, element, view }));
    });
  }
  let nextUnit = 0;
  for (const sampler of reflect(device.gl, program).samplers) {
    const units = elementNames(sampler).map((name) => {
      const [unit, use] = [nextUnit++, uses.get(name)];
      /** @param {Eye} eye */
      const pictureFor = (eye) => use?.input.pictureFor(use.element, eye.index) ?? BLACK;
      const takesLayers = use?.input.isLayered && sampler.type.target !== use.input.variable.type.target;
      if (takesLayers) device.textures.bindLayers(unit, eyes.map(pictureFor));
      else device.textures.bind(unit, sampler.type, pictureFor(eyes[use?.view ?? 0] ?? eyes[0]));
      return unit;
    });
    device.gl.uniform1iv(device.gl.getUniformLocation(program, sampler.name), units);
  }
}

/** @param {Variable} variable */
function elementNames({ name, size }) {
  return Array.from({ length: size }, (_, element) => name.replace(/\[0]$/, `[${element}]`));
}
