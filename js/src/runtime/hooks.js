import { UniformLocation } from './uniform.js';
/** @import { Passes } from './passes.js' */
/** @import { Program } from './program.js' */
/** @import { Router } from './router.js' */

/**
 * Replaces some functions on this one context, so that the app's GL code runs unchanged on
 * converted programs. Each passes any other program or location straight through.
 * @param {Passes} passes
 * @param {WeakMap<object, Program>} programs
 * @returns {() => void} Puts the context back as it was.
 */
export function installHooks(passes, programs) {
  const { router } = passes;
  /** @type {any} */
  const context = router.device.context;
  const hooks = {
    ...programHooks(router, programs),
    ...uniformHooks(router),
    ...drawHooks(router),
    bindFramebuffer: passes.bindFramebuffer.bind(passes),
  };
  const before = Object.keys(hooks).map((name) => ({ name, own: Object.getOwnPropertyDescriptor(context, name) }));
  // Assigning this many properties would turn the context into a hash table and slow every GL call.
  for (const [name, value] of Object.entries(hooks))
    Object.defineProperty(context, name, { value, writable: true, configurable: true });
  return () => {
    for (const { name, own } of before.reverse()) {
      if (own) Object.defineProperty(context, name, own);
      else delete context[name];
    }
  };
}

/**
 * @param {Router} router
 * @param {WeakMap<object, Program>} programs
 */
function programHooks(router, programs) {
  const { gl } = router.device;
  /** @type {Record<string, (program: Program, a: any, b: any) => unknown>} */
  const converted = {
    getUniformLocation: (program, name) => program.location(name),
    getAttribLocation: (program, name) => (
      program.anyVariant(),
      program.attributes.get(program.names.converted('attribute', name)) ?? -1
    ),
    getActiveUniform: (program, index) => (program.anyVariant(), program.uniforms[index]?.info ?? null),
    getActiveAttrib(program, index) {
      const info = ask(program, 'getActiveAttrib', index);
      return info && { name: program.names.original('attribute', info.name), size: info.size, type: info.type };
    },
    getProgramParameter(program, name) {
      const answer = ask(program, 'getProgramParameter', name);
      return name === gl.ACTIVE_UNIFORMS ? program.uniforms.length : answer;
    },
    uniformBlockBinding(program, index, binding) {
      program.blockBindings.set(ask(program, 'getActiveUniformBlockName', index), binding);
      for (const variant of program.variants) if (variant) program.bindBlocks(variant.linked);
    },
    deleteProgram(program) {
      if (router.program === program) router.useOther(null);
      program.delete();
    },
  };
  const questions =
    'isProgram getProgramInfoLog validateProgram getUniformBlockIndex getActiveUniformBlockName getActiveUniformBlockParameter';
  for (const name of questions.split(' ')) converted[name] = (program, a, b) => ask(program, name, a, b);

  /** @type {Record<string, Function>} */
  const hooks = {
    useProgram(/** @type {WebGLProgram} */ handle) {
      const program = programs.get(handle);
      if (program) router.use(program);
      else router.useOther(handle);
    },
  };
  for (const [name, hook] of Object.entries(converted)) {
    const native = /** @type {any} */ (gl)[name];
    hooks[name] = (/** @type {WebGLProgram} */ handle, /** @type {any} */ a, /** @type {any} */ b) => {
      const program = programs.get(handle);
      return program ? hook(program, a, b) : native(handle, a, b);
    };
  }
  return hooks;
}

/**
 * Calls a GL function on whichever variant there is.
 * @param {Program} program
 * @param {string} name
 * @param {unknown} [a]
 * @param {unknown} [b]
 */
function ask(program, name, a, b) {
  const variant = program.anyVariant();
  return variant && /** @type {any} */ (program.device.gl)[name](variant.linked, a, b);
}

/** @param {Router} router */
function uniformHooks(router) {
  /** @type {any} */
  const gl = router.device.gl;
  /** @type {Record<string, (location: unknown, a: any, b: any, c: any, d: any) => void>} */
  const hooks = {};
  for (const [suffix, Values] of Object.entries({ f: Float32Array, i: Int32Array, ui: Uint32Array })) {
    for (const components of [1, 2, 3, 4]) {
      const name = `uniform${components}${suffix}`;
      const [sendEach, sendArray] = [gl[name], gl[`${name}v`]];
      const setter = { send: sendArray, Values, components, isMatrix: false };
      const values = new Values(components);
      hooks[name] = (location, x, y, z, w) => {
        if (!(location instanceof UniformLocation)) return sendEach(location, x, y, z, w);
        values[0] = x;
        if (components > 1) values[1] = y;
        if (components > 2) values[2] = z;
        if (components > 3) values[3] = w;
        router.set(location, setter, false, values, 0, 0);
      };
      hooks[`${name}v`] = (location, data, offset = 0, length = 0) => {
        if (location instanceof UniformLocation) router.set(location, setter, false, data, offset, length);
        else sendArray(location, data, offset, length);
      };
    }
  }
  for (const columns of [2, 3, 4]) {
    for (const rows of [2, 3, 4]) {
      const name = `uniformMatrix${columns}${columns === rows ? '' : `x${rows}`}fv`;
      const setter = { send: gl[name], Values: Float32Array, components: columns * rows, isMatrix: true };
      hooks[name] = (location, transposed, data, offset = 0, length = 0) => {
        if (location instanceof UniformLocation)
          router.set(location, setter, Boolean(transposed), data, offset, length);
        else setter.send(location, transposed, data, offset, length);
      };
    }
  }
  return hooks;
}

/**
 * Spelled out, since V8 takes its fast way into WebGL only from a call that has one target and no spare arguments.
 * @param {Router} router
 * @returns {Partial<WebGL2RenderingContext>}
 */
function drawHooks(router) {
  const { drawArrays, drawElements, drawArraysInstanced, drawElementsInstanced, drawRangeElements } = router.device.gl;
  return {
    drawArrays: (a, b, c) => (router.beforeDraw(), drawArrays(a, b, c)),
    drawElements: (a, b, c, d) => (router.beforeDraw(), drawElements(a, b, c, d)),
    drawArraysInstanced: (a, b, c, d) => (router.beforeDraw(), drawArraysInstanced(a, b, c, d)),
    drawElementsInstanced: (a, b, c, d, e) => (router.beforeDraw(), drawElementsInstanced(a, b, c, d, e)),
    drawRangeElements: (a, b, c, d, e, f) => (router.beforeDraw(), drawRangeElements(a, b, c, d, e, f)),
  };
}
