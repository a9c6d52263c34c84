// Draws a scene with one program, the original or the converted, and reads back every view.

import { drawMesh } from './buffers.js';
import { reflect, setUniform } from './program.js';

/**
 * @import { HostNames } from '../host-names.js'
 * @import { Eye } from '../inputs/cameras.js'
 * @import { Scene } from '../inputs/scene.js'
 * @import { Frame } from '../pixels.js'
 * @import { Device } from './device.js'
 */

/**
 * @typedef {object} Side The original or the converted pair, linked.
 * @property {Device} device
 * @property {WebGLProgram} program
 * @property {HostNames} names
 * @property {number} colors How many colour attachments its target has.
 */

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
  setSamplers(side, scene, eyes[0]);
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
 * @type {(side: Side, scene: Scene, eye: Eye) => void}
 */
function setSamplers({ device, program, names }, scene, eye) {
  let nextUnit = 0;
  for (const { name, type, size } of reflect(device.gl, program).samplers) {
    const input = scene.samplers.find(({ variable }) => names.uniform(variable.name).includes(name));
    const units = Array.from({ length: size }, () => nextUnit++);
    units.forEach((unit, element) => {
      device.textures.bind(unit, type, input?.pictureFor(element, eye.index) ?? { color: [0, 0, 0, 1] });
    });
    device.gl.uniform1iv(device.gl.getUniformLocation(program, name), units);
  }
}
