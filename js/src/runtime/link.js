import { failure } from './device.js';

/**
 * Not part of the API: a shader to compile. Errors quote `source`, which has the line numbers of `compiled`.
 * @typedef {{ name: string, source: string, compiled?: string }} ShaderText
 */

/**
 * Compiles and links, and does not wait for the result.
 * @param {WebGL2RenderingContext} gl
 * @param {ShaderText[]} shaders Vertex, then fragment.
 * @param {WebGLProgram} [into] An object to link, in place of a new one.
 * @param {Iterable<[string, number]>} [attributes]
 * @param {[string[], GLenum] | null} [feedback]
 * @returns {() => WebGLProgram | null} Waits, and throws if it did not link. Null if the context was lost on the way.
 */
export function startLink(gl, shaders, into, attributes = [], feedback) {
  const program = into ?? gl.createProgram();
  const objects = /** @type {WebGLShader[]} */ ([gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map(gl.createShader, gl));
  if (gl.isContextLost()) return () => null;
  for (const object of gl.getAttachedShaders(program) ?? []) gl.detachShader(program, object);
  shaders.forEach(({ source, compiled = source }, i) => {
    gl.shaderSource(objects[i], compiled);
    gl.compileShader(objects[i]);
    gl.attachShader(program, objects[i]);
    // It lives for as long as it is attached.
    gl.deleteShader(objects[i]);
  });
  for (const [name, location] of attributes) gl.bindAttribLocation(program, location, name);
  if (feedback) gl.transformFeedbackVaryings(program, ...feedback);
  gl.linkProgram(program);
  return () => {
    if (gl.getProgramParameter(program, gl.LINK_STATUS)) return program;
    if (gl.isContextLost()) return null;
    const logs = shaders.flatMap(({ name, source }, i) => {
      const compiled = gl.getShaderParameter(objects[i], gl.COMPILE_STATUS);
      return compiled ? [] : explainCompileLog(name, source, gl.getShaderInfoLog(objects[i]) ?? '');
    });
    const message =
      logs.join('\n') || `${shaders[0].name} and ${shaders[1].name} did not link\n${gl.getProgramInfoLog(program)}`;
    if (!into) gl.deleteProgram(program);
    throw failure(message);
  };
}

/**
 * Rewrites a compiler's log as `name:line: message`, each with the line of source that it means.
 * @param {string} name
 * @param {string} source
 * @param {string} log
 */
export function explainCompileLog(name, source, log) {
  /** @type {Map<number, string>} */
  const numbered = new Map();
  let next = 1;
  for (const line of source.split('\n')) {
    numbered.set(next, line);
    next = Number(/^\s*#\s*line\s+(\d+)/.exec(line)?.[1] ?? next + 1);
  }
  const explained = log.replace(/\0/g, '').replace(/^(?:ERROR|WARNING): \d+:(\d+): (.*)/gm, (_, line, message) => {
    return `${name}:${line}: ${message}\n  ${line} | ${numbered.get(Number(line)) ?? ''}`;
  });
  return `${name} did not compile\n${explained.trimEnd()}`;
}
