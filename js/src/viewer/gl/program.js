// Compiles a pair and asks the browser what it declares.

/**
 * @typedef {WebGL2RenderingContext} GL A WebGL1 context passes for one: only a shader that is
 *   already ES 3.00 leads to the calls that it lacks.
 *
 * @typedef {object} Type
 * @property {'float' | 'int' | 'uint' | 'bool' | 'shadow'} kind For a sampler, of what it returns.
 * @property {number} rows
 * @property {number} columns More than 1 for a matrix.
 * @property {number} [target] For a sampler, where its texture is bound.
 * @property {string} [setter] The context's function that sets a uniform of this type.
 *
 * @typedef {{ name: string, type: Type, size: number }} Variable An array's name ends in `[0]`.
 * @typedef {{ attributes: Variable[], uniforms: Variable[], samplers: Variable[] }} Interface
 */

/** @type {Map<number, Type>} */
const TYPES = new Map();
const CONSTANTS = /** @type {Record<string, number>} */ (
  /** @type {unknown} */ (globalThis.WebGL2RenderingContext ?? {})
);
const KINDS = /** @type {const} */ ([
  ['FLOAT', 'float'],
  ['INT', 'int'],
  ['UNSIGNED_INT', 'uint'],
  ['BOOL', 'bool'],
]);
for (const [prefix, kind] of KINDS) {
  for (const rows of [1, 2, 3, 4]) {
    TYPES.set(CONSTANTS[rows === 1 ? prefix : `${prefix}_VEC${rows}`], { kind, rows, columns: 1 });
  }
}
for (const columns of [2, 3, 4]) {
  for (const rows of [2, 3, 4]) {
    TYPES.set(CONSTANTS[`FLOAT_MAT${matrixSuffix({ columns, rows })}`], { kind: 'float', rows, columns });
  }
}
for (const shape of ['2D', '3D', 'CUBE', '2D_ARRAY']) {
  const sampler = { rows: 1, columns: 1, target: CONSTANTS[`TEXTURE_${shape.replace('CUBE', 'CUBE_MAP')}`] };
  TYPES.set(CONSTANTS[`SAMPLER_${shape}`], { ...sampler, kind: 'float' });
  TYPES.set(CONSTANTS[`INT_SAMPLER_${shape}`], { ...sampler, kind: 'int' });
  TYPES.set(CONSTANTS[`UNSIGNED_INT_SAMPLER_${shape}`], { ...sampler, kind: 'uint' });
  TYPES.set(CONSTANTS[`SAMPLER_${shape}_SHADOW`], { ...sampler, kind: 'shadow' });
}

/** @param {{ columns: number, rows: number }} type */
function matrixSuffix({ columns, rows }) {
  return columns === rows ? `${columns}` : `${columns}x${rows}`;
}

/**
 * Starts to compile and link, without waiting for the result.
 * @param {GL} gl
 * @param {string} vertex
 * @param {string} fragment
 */
export function link(gl, vertex, fragment) {
  const program = gl.createProgram();
  for (const [type, text] of /** @type {const} */ ([
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ])) {
    const shader = gl.createShader(type);
    if (!shader) break;
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
    // It lives on until the program is deleted.
    gl.deleteShader(shader);
  }
  gl.linkProgram(program);
  return program;
}

/**
 * Why a program cannot be used, if it cannot.
 * @param {GL} gl
 * @param {WebGLProgram} program
 * @returns {{ stage?: 'vertex' | 'fragment', log: string } | undefined}
 */
export function findFault(gl, program) {
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) return undefined;
  /** @type {(log: string | null) => string} */
  const tidy = (log) => (log ?? '').replaceAll('\0', '').trim().slice(0, 8000);
  const broken = gl.getAttachedShaders(program)?.find((shader) => !gl.getShaderParameter(shader, gl.COMPILE_STATUS));
  if (!broken) return { log: tidy(gl.getProgramInfoLog(program)) };
  const stage = gl.getShaderParameter(broken, gl.SHADER_TYPE) === gl.VERTEX_SHADER ? 'vertex' : 'fragment';
  return { stage, log: tidy(gl.getShaderInfoLog(broken)) };
}

/**
 * The active attributes and uniforms, sorted, since drivers list them in any order.
 * @param {GL} gl
 * @param {WebGLProgram} program
 * @returns {Interface}
 */
export function reflect(gl, program) {
  /** @type {(count: number, get: (index: number) => WebGLActiveInfo | null) => Variable[]} */
  const list = (count, get) =>
    Array.from({ length: gl.getProgramParameter(program, count) }, (_, index) => get(index))
      .flatMap((info) => {
        const type = info && !info.name.startsWith('gl_') && TYPES.get(info.type);
        return type ? [{ name: info.name, type, size: info.size }] : [];
      })
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  const uniforms = list(gl.ACTIVE_UNIFORMS, (index) => gl.getActiveUniform(program, index));
  return {
    attributes: list(gl.ACTIVE_ATTRIBUTES, (index) => gl.getActiveAttrib(program, index)),
    uniforms: uniforms.filter(({ type }) => !type.target),
    samplers: uniforms.filter(({ type }) => type.target),
  };
}

/**
 * @param {GL} gl
 * @param {WebGLUniformLocation | null} location
 * @param {Type} type
 * @param {number[]} value
 */
export function setUniform(gl, location, type, value) {
  // The preview times this, so the name is not put together on each call.
  type.setter ??= setterName(type);
  if (type.columns > 1) gl[/** @type {'uniformMatrix4fv'} */ (type.setter)](location, false, value);
  else gl[/** @type {'uniform4fv'} */ (type.setter)](location, value);
}

/** @param {Type} type */
function setterName(type) {
  if (type.columns > 1) return `uniformMatrix${matrixSuffix(type)}fv`;
  return `uniform${type.rows}${type.kind === 'float' ? 'fv' : type.kind === 'uint' ? 'uiv' : 'iv'}`;
}
