// Small pieces of WebGL1 for the tests' pages.

export const QUAD = 'attribute vec2 p; varying vec2 uv; void main() { uv = p * .5 + .5; gl_Position = vec4(p, 0, 1); }';
export const SAMPLE = 'uniform sampler2D map; void main() { gl_FragColor = texture2D(map, uv); }';

export function newContext(kind = 'webgl', size = 4) {
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  return canvas.getContext(kind, { antialias: false });
}

export function compile(gl, type, text) {
  const shader = gl.createShader(type);
  gl.shaderSource(shader, text);
  gl.compileShader(shader);
  return shader;
}

/** Links and uses a program, with `p` at location 0. */
export function link(gl, vertex, fragment) {
  const program = gl.createProgram();
  gl.attachShader(program, compile(gl, gl.FRAGMENT_SHADER, fragment));
  gl.attachShader(program, compile(gl, gl.VERTEX_SHADER, vertex));
  gl.bindAttribLocation(program, 0, 'p');
  gl.linkProgram(program);
  if (gl.getProgramParameter(program, gl.LINK_STATUS)) gl.useProgram(program);
  return program;
}

/** Uses a program that covers the target. `code` is its fragment shader from the declarations on. */
export function shade(gl, code, directives = '') {
  return link(gl, QUAD, `${directives}\nprecision highp float; varying vec2 uv;\n${code}`);
}

export function feed(gl, values, location = 0) {
  gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(values), gl.STATIC_DRAW);
  gl.enableVertexAttribArray(location);
  gl.vertexAttribPointer(location, 2, gl.FLOAT, false, 0, 0);
}

export const TRIANGLE = [-1, -1, 3, -1, -1, 3];

export function cover(gl) {
  feed(gl, TRIANGLE);
  gl.drawArrays(gl.TRIANGLES, 0, 3);
}

export function pixel(gl, x = 0, y = 0) {
  const bytes = new Uint8Array(4);
  gl.readPixels(x, y, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, bytes);
  return [...bytes];
}

/** Makes and binds a texture. */
export function texture(gl, format, type, { size = 4, pixels = null, filter = gl.NEAREST } = {}) {
  const made = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, made);
  for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.texParameteri(gl.TEXTURE_2D, name, filter);
  for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, name, gl.CLAMP_TO_EDGE);
  gl.texImage2D(gl.TEXTURE_2D, 0, format, size, size, 0, format, type, pixels);
  return made;
}

/** Makes and binds a framebuffer, from textures by attachment point. */
export function target(gl, textures) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, gl.createFramebuffer());
  for (const [point, made] of Object.entries(textures))
    gl.framebufferTexture2D(gl.FRAMEBUFFER, Number(point), gl.TEXTURE_2D, made, 0);
}

/** Draws a texture on the canvas, and gives one pixel. */
export function show(gl, made, x = 0, y = 0) {
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  gl.bindTexture(gl.TEXTURE_2D, made);
  shade(gl, SAMPLE);
  cover(gl);
  return pixel(gl, x, y);
}

/** Gives a list that gains the version, 100 or 300, of each program that a WebGL2 context links. */
export function watchLinks() {
  const versions = [];
  const { prototype } = WebGL2RenderingContext;
  const { linkProgram, getAttachedShaders, getShaderSource } = prototype;
  prototype.linkProgram = function (program) {
    const texts = getAttachedShaders.call(this, program).map((shader) => getShaderSource.call(this, shader));
    versions.push(texts.every((text) => text.startsWith('#version 300 es')) ? 300 : 100);
    linkProgram.call(this, program);
  };
  return versions;
}
