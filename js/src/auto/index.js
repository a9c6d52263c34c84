import { BackgroundConverter } from '../converter/background.js';
import { converterOnDemand } from '../converter/on-demand.js';
import { Page } from '../one-view/index.js';
import { describeSelfTest } from '../platform/self-test.js';
import { missingSupport } from '../platform/support.js';
import { installWebGL1 } from '../webgl1/index.js';
import { Controls } from './controls.js';
/** @import { WasmSource } from '../converter/on-demand.js' */

/**
 * Takes over the page's WebGL contexts and its WebXR sessions.
 * @param {WasmSource} wasm
 * @param {string} fix What to check if the wasm does not load.
 */
export function install(wasm, fix) {
  if ('glslMultiview' in globalThis) return;
  const getConverter = converterOnDemand(wasm, fix);
  const converter = new BackgroundConverter(wasm, getConverter);
  const { controls, settings, report } = Controls.create(new URLSearchParams(location.search), {
    idleReason: () => missingSupport() ?? 'no session has been judged yet',
    describeDevice: () => describeSelfTest(page.selfTest()),
    uninstall() {
      page.uninstall(() => {
        uninstallWebGL1();
        converter.stop();
      });
    },
  });
  Object.assign(globalThis, { glslMultiview: controls });
  /** @type {Page} */
  const page = new Page(converter, settings, () => controls, report);
  const uninstallWebGL1 = installWebGL1({ getConverter, onContext: (gl) => page.watch(gl) });
  page.patchWebXr();
  // A failure is reported when a conversion is needed. A page that never converts should hear nothing.
  setTimeout(() => preload(wasm, converter).catch(() => {}));
}

/**
 * @param {WasmSource} wasm
 * @param {BackgroundConverter} converter
 */
async function preload(wasm, converter) {
  if (missingSupport()) return;
  const [hasHeadset] = await Promise.all([navigator.xr?.isSessionSupported('immersive-vr'), wasm.load()]);
  if (hasHeadset) await converter.start();
}
