/** Runs in the page. Links the `original` text of two shaders, as an app did before the conversion. */
export function linkOriginal(gl, vertex, fragment) {
  const program = gl.createProgram();
  [vertex, fragment].forEach(({ original }, i) => {
    const shader = gl.createShader(i ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER);
    gl.shaderSource(shader, original);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw new Error(gl.getProgramInfoLog(program));
  return program;
}
