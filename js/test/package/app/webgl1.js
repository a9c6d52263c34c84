// A WebGL1 app that knows nothing of glsl-multiview. Its title tells what it drew, and on what kind of context.
const canvas = Object.assign(document.createElement('canvas'), { width: 4, height: 4 });
const gl = canvas.getContext('webgl');

const program = gl.createProgram();
for (const [type, text] of [
  [gl.VERTEX_SHADER, 'attribute vec4 corner; void main() { gl_Position = corner; }'],
  [gl.FRAGMENT_SHADER, 'uniform lowp vec4 colour; void main() { gl_FragColor = colour; }'],
]) {
  const shader = gl.createShader(type);
  gl.shaderSource(shader, text);
  gl.compileShader(shader);
  gl.attachShader(program, shader);
}
gl.linkProgram(program);
gl.useProgram(program);
gl.uniform4f(gl.getUniformLocation(program, 'colour'), 0, 1, 0, 1);
gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
gl.bufferData(gl.ARRAY_BUFFER, new Float32Array([-1, -1, 3, -1, -1, 3]), gl.STATIC_DRAW);
gl.vertexAttribPointer(0, 2, gl.FLOAT, false, 0, 0);
gl.enableVertexAttribArray(0);
gl.drawArrays(gl.TRIANGLES, 0, 3);

const pixel = new Uint8Array(4);
gl.readPixels(1, 1, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel);

// A new frame has the browser's own getContext, which gives WebGL2 only if that is what the canvas has.
const frame = document.documentElement.appendChild(document.createElement('iframe'));
const isWebGL2 = frame.contentWindow.HTMLCanvasElement.prototype.getContext.call(canvas, 'webgl2') !== null;
document.title = `${isWebGL2 ? 'WebGL2' : 'WebGL1'} ${pixel.slice(0, 3).join()}`;
