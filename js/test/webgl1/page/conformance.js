// Runs a case of gl-conformance, which is CommonJS and written for tape and Node.
import { watchLinks } from './draw.js';

const modules = new Map();
const join = (...parts) => new URL(parts.join('/'), 'file:///').pathname.slice(1);
const builtIns = {
  path: { posix: { join } },
  color: () => ({ red: () => 0, green: () => 0, blue: () => 0, alpha: () => 1 }),
};

function Buffer(base64) {
  this.toString = () => atob(base64);
}

/** @param {string} path On the server. */
function load(path) {
  if (modules.has(path)) return modules.get(path);
  const request = new XMLHttpRequest();
  request.open('GET', `/${path}${path.endsWith('.json') ? '' : '.js'}`, false);
  request.send();
  const module = { exports: {} };
  const require = (name) => builtIns[name] ?? load(join(path, '..', name));
  if (path.endsWith('.json')) module.exports = JSON.parse(request.responseText);
  else
    new Function('module', 'exports', 'require', 'Buffer', request.responseText)(
      module,
      module.exports,
      require,
      Buffer,
    );
  modules.set(path, module.exports);
  return module.exports;
}

/** Gives the messages of the assertions that passed and failed, and the versions that WebGL2 linked. */
export async function runCase(name) {
  const result = { passed: [], failed: [], versions: watchLinks() };
  const contexts = [];
  let seed = 1;
  Math.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  function createContext(width, height, options) {
    const canvas = Object.assign(document.createElement('canvas'), { width, height });
    const gl = canvas.getContext('webgl', options);
    contexts.push(gl);
    // The suite assigns its own stand-in for the canvas, and that resizes through the context.
    const resize = (width, height) => Object.assign(canvas, { width, height });
    return Object.defineProperties(gl, { canvas: { value: canvas, writable: true }, resize: { value: resize } });
  }
  await new Promise((end) => {
    const tape = { pass: (text) => result.passed.push(`${text}`), fail: (text) => result.failed.push(`${text}`), end };
    globalThis.onerror = (message) => end(tape.fail(message));
    setTimeout(() => load(`suite/node-test/${name}`)({ tape, createContext }));
  });
  const outcome = structuredClone(result);
  for (const gl of contexts) gl.getExtension('WEBGL_lose_context')?.loseContext();
  return outcome;
}
