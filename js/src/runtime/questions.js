import { ConvertedProgram } from './converted.js';
import { RENAME } from './hooks.js';
/** @import { ProgramRouter } from './programs/router.js' */

/**
 * Hooks the functions that take a program, so that a converted one answers by its author's names, also when
 * the app's object has died with the context.
 * @param {ProgramRouter} router
 */
export function hookQuestions(router) {
  const { device, programs } = router;
  const { gl } = device;
  /** @typedef {(a?: any, b?: any) => any} Ask Calls the function on the program's base variant. */
  /** @type {Record<string, (program: ConvertedProgram, ask: Ask, a: any, b: any) => unknown>} */
  const answers = {
    getAttribLocation: ({ attributes, names }, _, name) => attributes.get(names.converted('attribute', name)) ?? -1,
    getActiveAttrib({ names }, ask, index) {
      const info = ask(index);
      return info && { name: names.original('attribute', info.name), size: info.size, type: info.type };
    },
    getActiveUniform({ listed }, _, index) {
      const info = listed[index];
      return info ? { name: info.name, size: info.size, type: info.type } : null;
    },
    getProgramParameter: ({ listed, deleted }, ask, name) =>
      name === gl.ACTIVE_UNIFORMS ? listed.length : name === gl.DELETE_STATUS ? deleted : ask(name),
    getUniformIndices: ({ listed }, _, names) =>
      Array.from(names, (wanted) => listed.findIndex(({ name }) => name === wanted || name === `${wanted}[0]`) >>> 0),
    getActiveUniforms({ listed }, ask, indices, name) {
      const inBase = Array.from(indices, (i) => listed[i]?.index ?? gl.INVALID_INDEX);
      const answer = ask(inBase, name);
      return answer && name === gl.UNIFORM_SIZE ? Array.from(indices, (i) => listed[i].size) : answer;
    },
    getActiveUniformBlockParameter({ listed }, ask, block, name) {
      const answer = ask(block, name);
      if (name !== gl.UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) return answer;
      return answer?.map((/** @type {number} */ inBase) => listed.findIndex(({ index }) => index === inBase));
    },
    bindAttribLocation: (program, _, location, name) => void program.boundAttributes.set(name, location),
    transformFeedbackVaryings: (program, _, names, mode) => void (program.feedback = [names, mode]),
    linkProgram(program) {
      const { handle } = program;
      const linked = new ConvertedProgram(router, handle, program.shaders);
      const { boundAttributes, feedback, handleGeneration } = program;
      router.add(Object.assign(linked, { boundAttributes, feedback, handleGeneration }));
      linked.base();
    },
  };
  const unchanged =
    'isProgram getProgramInfoLog validateProgram getUniformBlockIndex getActiveUniformBlockName getFragDataLocation getTransformFeedbackVarying';
  for (const name of unchanged.split(' ')) answers[name] = (_, ask, a) => ask(a);

  for (const [name, answer] of Object.entries(answers)) {
    device.hooks.add(RENAME, {
      [name]:
        (next) =>
        (handle, ...args) => {
          const program = programs.get(handle);
          if (!(program instanceof ConvertedProgram)) return next(handle, ...args);
          const linked = program.base()?.linked ?? handle;
          return answer(program, (a, b) => next(linked, a, b), args[0], args[1]);
        },
    });
  }
}
