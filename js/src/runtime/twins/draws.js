/** @import { Twins } from './index.js' */

/**
 * Puts `beforeDraw`, the choice of variant and `afterDraw` round every function that draws.
 * @param {Twins} twins
 */
export function hookDraws(twins) {
  const { device } = twins;
  const { drawArrays, drawElements, getExtension } = device.gl;
  /** @type {(name: string, draw: Function) => (...args: any[]) => void} */
  const hooked =
    (name, draw) =>
    (...args) => {
      if (!twins.beforeDraw(name, ...args)) return;
      twins.bindForDraw();
      draw(...args);
      twins.afterDraw?.();
    };
  for (const name of /** @type {const} */ (['drawArraysInstanced', 'drawElementsInstanced', 'drawRangeElements']))
    device.hook({ [name]: hooked(name, device.gl[name]) });

  const hookedExtensions = new WeakSet();
  device.hook({
    // The commonest are spelled out, since V8 takes its fast way into WebGL only from a call that has one target.
    drawArrays(mode, first, count) {
      if (!twins.beforeDraw('drawArrays', mode, first, count)) return;
      twins.bindForDraw();
      drawArrays(mode, first, count);
      twins.afterDraw?.();
    },
    drawElements(mode, count, type, offset) {
      if (!twins.beforeDraw('drawElements', mode, count, type, offset)) return;
      twins.bindForDraw();
      drawElements(mode, count, type, offset);
      twins.afterDraw?.();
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
