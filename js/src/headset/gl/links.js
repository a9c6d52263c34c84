// The device's limit on vertex uniforms, and the count of links that hold up a frame.

import { current, headset } from '../device.js';
import { GL, contextOf, wrap } from './context.js';

/** What Adreno GPUs have, and the least that WebGL2 allows. */
const VERTEX_VECTORS = 256;
const COMPLETION_STATUS_KHR = 0x91b1;
const TYPE_NAMES = new Map(
  Object.entries(GL)
    .filter(([name]) => /^(FLOAT|INT|UNSIGNED_INT|BOOL)(_VEC\d|_MAT.*)?$/.test(name))
    .map(([name, type]) => [type, name]),
);

/** @type {WeakMap<WebGLProgram, string>} */
const linkLogs = new WeakMap();
/** @type {WeakMap<WebGLProgram, number>} The frame that started a link which nothing has waited for. */
const linkedIn = new WeakMap();

/**
 * Packs as the GLSL ES specification does, save that an array need not be in one piece.
 * @type {(gl: WebGL2RenderingContext, program: WebGLProgram) => number}
 */
function countVectors(gl, program) {
  const rowsByWidth = [0, 0, 0, 0, 0];
  for (let i = 0; i < gl.getProgramParameter(program, GL.ACTIVE_UNIFORMS); i++) {
    const { name, type, size } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(program, i));
    const typeName = TYPE_NAMES.get(type);
    if (!typeName || !gl.getUniformLocation(program, name)) continue;
    const [, kind, digit = 1] = /(VEC|MAT)(\d)/.exec(typeName) ?? [];
    if (kind === 'MAT') rowsByWidth[digit === '3' ? 3 : 4] += size * Number(digit);
    else rowsByWidth[Number(digit)] += size;
  }
  const components = rowsByWidth.reduce((sum, rows, width) => sum + rows * width, 0);
  return Math.max(rowsByWidth[4] + rowsByWidth[3] + Math.ceil(rowsByWidth[2] / 2), Math.ceil(components / 4));
}

/**
 * Links the vertex shader with an empty fragment shader, to count its uniforms alone.
 * @type {(gl: WebGL2RenderingContext, vertex: WebGLShader, source: string) => number}
 */
function countAlone(gl, vertex, source) {
  const program = gl.createProgram();
  const fragment = /** @type {WebGLShader} */ (gl.createShader(GL.FRAGMENT_SHADER));
  gl.shaderSource(fragment, `${/#\s*version 300 es/.exec(source)?.[0] ?? ''}\nvoid main() {}`);
  gl.compileShader(fragment);
  for (const shader of [vertex, fragment]) gl.attachShader(program, shader);
  gl.linkProgram(program);
  const count = gl.getProgramParameter(program, GL.LINK_STATUS) ? countVectors(gl, program) : 0;
  gl.deleteShader(fragment);
  gl.deleteProgram(program);
  return count;
}

/** @type {(gl: WebGL2RenderingContext, program: WebGLProgram) => void} */
function failIfOverLimit(gl, program) {
  if (countVectors(gl, program) <= VERTEX_VECTORS) return;
  const isVertex = (/** @type {WebGLShader} */ it) => gl.getShaderParameter(it, GL.SHADER_TYPE) === GL.VERTEX_SHADER;
  const vertex = /** @type {WebGLShader} */ (gl.getAttachedShaders(program)?.find(isVertex));
  const source = gl.getShaderSource(vertex) ?? '';
  const count = countAlone(gl, vertex, source);
  if (count <= VERTEX_VECTORS) return;
  linkLogs.set(program, `The vertex shader needs ${count} uniform vectors, and there are ${VERTEX_VECTORS}.`);
  // A shader that did not compile fails the link.
  for (const text of ['?', source]) {
    gl.shaderSource(vertex, text);
    gl.compileShader(vertex);
    if (text !== source) gl.linkProgram(program);
  }
}

export function installLinkRules() {
  wrap(
    /^linkProgram$/,
    (link) =>
      function (program) {
        link.call(this, program);
        linkLogs.delete(program);
        linkedIn.set(program, current.isRunning ? current.number : -1);
        if (headset.options.limits) failIfOverLimit(contextOf(this).gl, program);
      },
  );
  wrap(
    /^get(Program(Parameter|InfoLog)|(Uniform|Attrib|FragData)Location|Uniform(BlockIndex|Indices)|Active.*)$/,
    (ask, name) =>
      function (program, what) {
        if (current.isRunning && what !== COMPLETION_STATUS_KHR && linkedIn.get(program) === current.number) {
          linkedIn.delete(program);
          headset.blockingLinks++;
        }
        return (name === 'getProgramInfoLog' && linkLogs.get(program)) || ask.apply(this, arguments);
      },
  );
  wrap(
    /^getParameter$/,
    (ask) =>
      function (name) {
        const answer = ask.call(this, name);
        if (!answer || !headset.options.limits) return answer;
        if (name === GL.MAX_VERTEX_UNIFORM_VECTORS) return VERTEX_VECTORS;
        return name === GL.MAX_VERTEX_UNIFORM_COMPONENTS ? 4 * VERTEX_VECTORS : answer;
      },
  );
}
