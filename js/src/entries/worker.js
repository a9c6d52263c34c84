// The worker of converter/background.js, which holds it as a string. Its first message is the packed wasm.
import { Core } from '../converter/core.js';
import { unpack } from '../converter/packed.js';

/** The browser compiles each function of the wasm when it is first called. */
const WARM_UP = {
  derive: [
    {
      vertex: '#define P(x) x\nattribute vec4 a; uniform mat4 m; void main() { if (a.w > 0.) gl_Position = P(m) * a; }',
      fragment: 'uniform sampler2D s; void main() { gl_FragColor = texture2D(s, gl_FragCoord.xy); }',
    },
    { uniforms: [{ name: 'm', correction: '' }], declarations: [] },
  ],
};

/** @type {Core | undefined} */
let core;

/** @param {any} message */
function answer(message) {
  if (core) return core.askOrThrow(message);
  core = new Core(new WebAssembly.Module(unpack(message)));
  core.ask(WARM_UP);
}

onmessage = ({ data }) => {
  try {
    postMessage({ value: answer(data) });
  } catch (error) {
    postMessage({ error: /** @type {Error} */ (error).message || String(error) });
  }
};
