import { ROUTE } from '../hooks.js';
/** @import { Hook } from '../hooks.js' */
/** @import { ProgramRouter } from './router.js' */

/**
 * Puts `beforeDraw`, the choice of variant and `afterDraw` round every function that draws.
 * @param {ProgramRouter} router
 */
export function hookDraws(router) {
  const { hooks } = router.device;
  /** @type {(name: string) => Hook} */
  const hook =
    (name) =>
    (next) =>
    (...args) => {
      if (!router.beforeDraw(name, ...args)) return;
      router.bindForDraw();
      next(...args);
      router.afterDraw?.();
    };
  /** @param {object} owner */
  const hookAll = (owner) => {
    for (const name in owner)
      if (/draw(Arrays|Elements)\w|drawRange/i.test(name)) hooks.add(ROUTE, { [name]: hook(name) }, owner);
  };
  hookAll(router.device.context);
  hooks.onExtension(hookAll);
  hooks.add(ROUTE, {
    // The commonest are spelled out, since V8 takes its fast way into WebGL only from a call that has one target.
    drawArrays: (next) => (mode, first, count) => {
      if (!router.beforeDraw('drawArrays', mode, first, count)) return;
      router.bindForDraw();
      next(mode, first, count);
      router.afterDraw?.();
    },
    drawElements: (next) => (mode, count, type, offset) => {
      if (!router.beforeDraw('drawElements', mode, count, type, offset)) return;
      router.bindForDraw();
      next(mode, count, type, offset);
      router.afterDraw?.();
    },
  });
}
