// What the headset knows of each WebGL context, and how it reaches the browser's own functions.

import { countFault } from '../device.js';
/** @import { Target } from './framebuffers.js' */

export const GL = WebGL2RenderingContext;
/** @type {any[]} */
export const PROTOTYPES = [WebGLRenderingContext.prototype, GL.prototype];
const NATIVES = PROTOTYPES.map((prototype) => Object.getOwnPropertyDescriptors(prototype));
const { warn } = console;

/** @type {WeakMap<object, Context>} */
const contexts = new WeakMap();

export class Context {
  /** Counts losses. */
  generation = 0;
  isXrCompatible = false;
  /** From a call that the headset refused. */
  error = 0;
  /** @type {Target | null} Null is the canvas. */
  drawTarget = null;
  /** @type {Target | null} */
  readTarget = null;
  /** @type {Target | null} The one that was last drawn into. */
  pass = null;

  /**
   * @param {any} context
   * @param {boolean} isWebGl2
   */
  constructor(context, isWebGl2) {
    const natives = Object.entries(NATIVES[Number(isWebGl2)]);
    this.isWebGl2 = isWebGl2;
    /** @type {WebGL2RenderingContext} Beneath all hooks, the headset's too. */
    this.gl = /** @type {any} */ (
      Object.fromEntries(natives.map(([name, { value }]) => [name, value?.bind?.(context) ?? value]))
    );
    const onLoss = () => {
      this.generation++;
      this.isXrCompatible = false;
      this.drawTarget = this.readTarget = this.pass = null;
    };
    context.canvas.addEventListener('webglcontextlost', onLoss, true);
  }

  /** @type {(error: 'INVALID_VALUE' | 'INVALID_OPERATION' | 'INVALID_FRAMEBUFFER_OPERATION', rule: string) => void} */
  refuse(error, rule) {
    this.error ||= GL[error];
    countFault(rule);
    warn(`WebGL: ${error}: ${rule}`);
  }

  takeError() {
    const { error } = this;
    this.error = 0;
    return error || this.gl.getError();
  }

  /**
   * Runs `work`, and then binds the page's framebuffers again.
   * @template T
   * @param {() => T} work
   */
  aside(work) {
    const { gl } = this;
    const draw = gl.getParameter(GL.FRAMEBUFFER_BINDING);
    const read = this.isWebGl2 ? gl.getParameter(GL.READ_FRAMEBUFFER_BINDING) : draw;
    const result = work();
    gl.bindFramebuffer(GL.FRAMEBUFFER, draw);
    if (read !== draw) gl.bindFramebuffer(GL.READ_FRAMEBUFFER, read);
    return result;
  }

  /**
   * Clears the bound framebuffer, whatever state the page has set.
   * @param {number} buffers
   */
  wipe(buffers) {
    const gl = /** @type {any} */ (this.gl);
    const switches = [GL.SCISSOR_TEST, ...(this.isWebGl2 ? [GL.RASTERIZER_DISCARD] : [])].filter(gl.isEnabled);
    /** @type {[(...values: any[]) => void, number, unknown[]][]} */
    const state = [
      [gl.colorMask, GL.COLOR_WRITEMASK, [true, true, true, true]],
      [gl.depthMask, GL.DEPTH_WRITEMASK, [true]],
      [(mask) => gl.stencilMaskSeparate(GL.FRONT, mask), GL.STENCIL_WRITEMASK, [0xff]],
      [gl.clearColor, GL.COLOR_CLEAR_VALUE, [0, 0, 0, 0]],
      [gl.clearDepth, GL.DEPTH_CLEAR_VALUE, [1]],
      [gl.clearStencil, GL.STENCIL_CLEAR_VALUE, [0]],
    ];
    const saved = state.map(([, name]) => gl.getParameter(name));
    for (const name of switches) gl.disable(name);
    for (const [set, , values] of state) set(...values);
    gl.clear(buffers);
    state.forEach(([set], i) => (saved[i]?.length ? set(...saved[i]) : set(saved[i])));
    for (const name of switches) gl.enable(name);
  }
}

/**
 * Throws for a look-alike, as the browser's functions do.
 * @param {any} context
 */
export function contextOf(context) {
  let found = contexts.get(context);
  if (found) return found;
  const version = NATIVES.findIndex(({ isContextLost }) => {
    try {
      return typeof isContextLost.value.call(context) === 'boolean';
    } catch {
      return false;
    }
  });
  if (version < 0) throw new TypeError('The value is not a WebGL context.');
  contexts.set(context, (found = new Context(context, version === 1)));
  return found;
}

/**
 * Replaces each function whose name matches, in both versions of WebGL.
 * @param {RegExp} names
 * @param {(inner: Function, name: string) => (this: any, ...args: any[]) => unknown} replace
 * @param {any[]} [owners]
 */
export function wrap(names, replace, owners = PROTOTYPES) {
  for (const owner of owners) {
    for (const name of Object.keys(owner)) if (names.test(name)) owner[name] = replace(owner[name], name);
  }
}

export function installContexts() {
  wrap(
    /^getContext$/,
    (getContext) =>
      function (kind, attributes) {
        // The browser would look for a real headset.
        const wantsXr = Boolean(attributes?.xrCompatible);
        const passed = wantsXr ? Object.create(attributes, { xrCompatible: { value: false } }) : attributes;
        const context = getContext.call(this, kind, passed);
        if (context && /webgl/.test(kind) && !contexts.has(context)) contextOf(context).isXrCompatible = wantsXr;
        return context;
      },
    [HTMLCanvasElement.prototype, OffscreenCanvas.prototype],
  );
  wrap(
    /^getContextAttributes$/,
    (get) =>
      function () {
        const attributes = get.call(this);
        return attributes && { ...attributes, xrCompatible: contextOf(this).isXrCompatible };
      },
  );
  for (const prototype of PROTOTYPES) {
    prototype.getError = function () {
      return contextOf(this).takeError();
    };
    prototype.makeXRCompatible = async function () {
      const context = contextOf(this);
      await null;
      if (context.gl.isContextLost()) throw new DOMException('The context is lost.', 'InvalidStateError');
      context.isXrCompatible = true;
    };
  }
}
