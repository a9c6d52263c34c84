// Where a message says to use auto.js or `capture`, an app with that habit is taken that way.
import assert from 'node:assert/strict';
import path from 'node:path';
import { test } from 'node:test';

import { sandbox } from './compare/suite.js';
import { builtFiles } from './support/built.js';
import { runBinary } from './support/convert.js';

const VERTEX = 'attribute vec3 p; uniform mat4 projection, view; void main() { gl_Position = projection * view * vec4(p, 1); }';
const FRAGMENT = 'precision mediump float; void main() { gl_FragColor = vec4(1, 0.5, 0, 1); }';
const UNIFORMS = `const setEye = (projection, view) => {
  gl.uniformMatrix4fv(gl.getUniformLocation(program, names[0]), false, projection);
  gl.uniformMatrix4fv(gl.getUniformLocation(program, names[1]), false, view);
};`;

/** Each gives `program` to `link`'s caller. `said` is in the message, which also names auto.js. */
const HABITS = {
  'a camera in a uniform block': {
    said: /uniform block/,
    context: 'webgl2',
    code: `const program = link(
      \`#version 300 es
      layout(std140) uniform Camera { mat4 projection, view; }; in vec3 p;
      void main() { gl_Position = projection * view * vec4(p, 1); }\`,
      \`#version 300 es
      precision mediump float; out vec4 colour; void main() { colour = vec4(1, 0.5, 0, 1); }\`);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, 128, gl.DYNAMIC_DRAW);
    const setEye = (projection, view) => gl.bufferSubData(gl.UNIFORM_BUFFER, 0, Float32Array.of(...projection, ...view));`,
  },
  "desktop GLSL's names": {
    said: /desktop GLSL/,
    code: `const finish = (text) => text.replace(/^/, 'attribute vec4 gl_Vertex; uniform mat4 gl_ProjectionMatrix, gl_ModelViewMatrix;').replace(/gl_(?=Ver|Pro|Mod)/g, 'own');
    const program = link(finish('void main() { gl_Position = gl_ProjectionMatrix * gl_ModelViewMatrix * gl_Vertex; }'), '${FRAGMENT}');
    const names = ['ownProjectionMatrix', 'ownModelViewMatrix']; ${UNIFORMS}`,
  },
  'two stages in one text': {
    said: /two stages/,
    code: `const program = link(...\`${VERTEX}\n__next__\n${FRAGMENT}\`.split('__next__'));
    const names = ['projection', 'view']; ${UNIFORMS}`,
  },
  'text that a helper puts in front': {
    said: /put in front/,
    code: `const withFog = (text) => '#define FOG\\n' + text;
    const program = link(withFog('${VERTEX}'), withFog('${FRAGMENT}'));
    const names = ['projection', 'view']; ${UNIFORMS}`,
  },
  "a library's vertex shader": {
    said: /no vertex shader was found/,
    code: `const program = link(libraryVertex, '${FRAGMENT}'); const names = ['projection', 'view']; ${UNIFORMS}`,
  },
};

const app = ({ context = 'webgl', code }) => `
const gl = document.createElement('canvas').getContext('${context}', { xrCompatible: true });
function link(...texts) {
  const program = gl.createProgram();
  texts.forEach((text, index) => {
    const shader = gl.createShader(index ? gl.FRAGMENT_SHADER : gl.VERTEX_SHADER);
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  });
  gl.linkProgram(program);
  return program;
}
${code}
gl.useProgram(program);
gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
gl.bufferData(gl.ARRAY_BUFFER, Float32Array.of(-1, -1, -2, 1, -1, -2, 0, 1, -2), gl.STATIC_DRAW);
gl.enableVertexAttribArray(0);
gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
async function start() {
  const session = await navigator.xr.requestSession('immersive-vr');
  const [space, baseLayer] = [await session.requestReferenceSpace('local'), new XRWebGLLayer(session, gl)];
  session.updateRenderState({ baseLayer });
  session.requestAnimationFrame(function draw(time, frame) {
    session.requestAnimationFrame(draw);
    gl.bindFramebuffer(gl.FRAMEBUFFER, baseLayer.framebuffer);
    gl.clear(gl.COLOR_BUFFER_BIT);
    for (const view of frame.getViewerPose(space).views) {
      const { x, y, width, height } = baseLayer.getViewport(view);
      gl.viewport(x, y, width, height);
      setEye(view.projectionMatrix, view.transform.inverse.matrix);
      gl.drawArrays(gl.TRIANGLES, 0, 3);
    }
  });
}`;

for (const [name, habit] of Object.entries(HABITS)) {
  test(name, { timeout: 600_000 }, async (t) => {
    const files = { 'site/app.js': app(habit), 'site/node_modules/lib.js': `var libraryVertex = '${VERTEX}';` };
    const { cwd, judge } = sandbox(t, { files, head: '<script src="node_modules/lib.js"></script>' });
    const report = async (...args) => JSON.parse((await runBinary([...args, '--format', 'json'], { cwd }).catch((error) => error)).stdout);
    const { diagnostics } = await report('convert', '--inline', 'site', '--out', 'out');
    const { help } = diagnostics.find(({ message }) => habit.said.test(message)) ?? assert.fail(JSON.stringify(diagnostics));

    assert.match(help, /auto\.js/);
    const { json } = await judge('--script', path.join(await builtFiles(), 'auto.js'), '--frames', '40');
    assert.ok(json.verdict === 'same' && json.onePassFrames >= 10, JSON.stringify(json));

    if (!help.includes('capture')) return;
    await runBinary(['capture', 'site/index.html', '--out', 'got'], { cwd });
    const { pairs } = await report('verify', 'got');
    assert.deepEqual(pairs.map(({ status }) => status), ['passed']);
  });
}
