/** @import { ProgramRouter } from './router.js' */

/**
 * Puts `beforeDraw`, the choice of variant and `afterDraw` round every function that draws.
 * @param {ProgramRouter} router
 */
export function hookDraws(router) {
  const { device } = router;
  const { drawArrays, drawElements, getExtension } = device.gl;
  /** @type {(name: string, draw: Function) => (...args: any[]) => void} */
  const hooked =
    (name, draw) =>
    (...args) => {
      if (!router.beforeDraw(name, ...args)) return;
      router.bindForDraw();
      draw(...args);
      router.afterDraw?.();
    };
  for (const name of /** @type {const} */ (['drawArraysInstanced', 'drawElementsInstanced', 'drawRangeElements']))
    device.hook({ [name]: hooked(name, device.gl[name]) });

  const hookedExtensions = new WeakSet();
  device.hook({
    // The commonest are spelled out, since V8 takes its fast way into WebGL only from a call that has one target.
    drawArrays(mode, first, count) {
      if (!router.beforeDraw('drawArrays', mode, first, count)) return;
      router.bindForDraw();
      drawArrays(mode, first, count);
      router.afterDraw?.();
    },
    drawElements(mode, count, type, offset) {
      if (!router.beforeDraw('drawElements', mode, count, type, offset)) return;
      router.bindForDraw();
      drawElements(mode, count, type, offset);
      router.afterDraw?.();
    },
    getExtension(extensionName) {
      /** @type {any} */
      const extension = getExtension(extensionName);
      if (!extension || hookedExtensions.has(extension)) return extension;
      hookedExtensions.add(extension);
      for (const name in extension) {
        if (/draw(Arrays|Elements)/i.test(name))
          device.hook({ [name]: hooked(name, extension[name].bind(extension)) }, extension);
      }
      return extension;
    },
  });
}
