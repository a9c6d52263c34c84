import { DepthTextures } from './depth.js';
import { directCalls } from './direct.js';
import { extensionCalls } from './extensions.js';
import { Framebuffers } from './framebuffers.js';
import { Indices } from './indices.js';
import { Programs } from './programs.js';
import { queryCalls } from './queries.js';
import { shaderCalls } from './shaders.js';
import { State } from './state.js';
import { textureCalls } from './textures.js';
/** @import { Calls } from './state.js' */

/** @typedef {() => Pick<import('../converter/index.js').Converter, 'convertProgram'>} GetConverter */

/** @type {WeakMap<object, { gl: WebGL2RenderingContext, calls: Calls }>} */
const facades = new WeakMap();
/** @type {Map<string, Function>} What `sharePrototype` put on WebGL1's prototype, by name. */
const shared = new Map();

/**
 * Gives a context that behaves as WebGL1 and draws with a WebGL2 one. Its shaders are converted as it links them.
 * @param {WebGL2RenderingContext} gl
 * @param {GetConverter} getConverter Called at each link.
 * @returns {WebGLRenderingContext}
 */
export function createWebGL1(gl, getConverter) {
  const state = new State(gl);
  const [framebuffers, shaders] = [new Framebuffers(state), new WeakMap()];
  const depths = new DepthTextures(state, framebuffers);
  const indices = new Indices(state, depths);
  /** @type {Calls} */
  const calls = {
    ...depths.calls(),
    ...directCalls(state),
    ...extensionCalls(state, indices),
    ...framebuffers.calls(),
    ...indices.calls(),
    ...new Programs(state, shaders, depths, getConverter).calls(),
    ...queryCalls(state, framebuffers),
    ...shaderCalls(state, shaders),
    ...textureCalls(state, framebuffers, depths),
  };

  /** @type {any} */
  const real = gl;
  const members = Object.getOwnPropertyDescriptors(WebGLRenderingContext.prototype);
  for (const [name, member] of /** @type {[string, PropertyDescriptor][]} */ (Object.entries(members))) {
    if (name === 'constructor' || !(name in real)) continue;
    if (member.get) member.get = () => real[name];
    if (member.set) member.set = (value) => (real[name] = value);
    if (typeof member.value !== 'function') continue;
    calls[name] ??= (...args) => real[name](...args);
    // What the page has put on the prototype is inherited. A wrapper reaches `calls` through the shared function.
    const isWrapped = shared.size > 0 && shared.get(name) !== member.value;
    if (isWrapped) delete members[name];
    else member.value = calls[name];
  }
  const facade = Object.create(Object.create(WebGLRenderingContext.prototype, members));
  facades.set(facade, { gl, calls });
  return facade;
}

/**
 * The WebGL2 context beneath a facade. Anything else comes back as it is.
 * @template Context
 * @param {Context} context
 * @returns {Context | WebGL2RenderingContext}
 */
export function realContext(context) {
  return facades.get(/** @type {object} */ (context))?.gl ?? context;
}

/**
 * Lets the functions of `WebGLRenderingContext.prototype` take a facade as `this`.
 * @returns {() => void} Puts back those that the page has not wrapped since, as they slow a plain context.
 */
export function sharePrototype() {
  /** @type {any} */
  const prototype = WebGLRenderingContext.prototype;
  const natives = new Map();
  for (const [name, { value: native }] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) {
    if (typeof native !== 'function' || name === 'constructor') continue;
    const apply = (/** @type {Function} */ target, /** @type {object} */ context, /** @type {unknown[]} */ args) =>
      Reflect.apply(facades.get(context)?.calls[name] ?? target, context, args);
    natives.set(name, native);
    shared.set(name, (prototype[name] = new Proxy(native, { apply })));
  }
  return () => {
    for (const [name, native] of natives) if (prototype[name] === shared.get(name)) prototype[name] = native;
    shared.clear();
  };
}
