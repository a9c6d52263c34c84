// Puts an emulated Quest 3 into a page: iwer, with the layers polyfill on top.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { PACKAGE_ROOT } from './server.js';

const LIBRARIES = ['iwer/build/iwer.min.js', 'webxr-layers-polyfill/build/webxr-layers-polyfill.js'];

/**
 * Call it before the page loads. The page then has `navigator.xr`, and iwer's device as `xrDevice`.
 * @param {import('playwright-core').Page} page
 * @param {{ layers?: boolean }} [options] Without layers the page has `XRWebGLLayer` only.
 */
export async function installHeadset(page, { layers = true } = {}) {
  const sources = await Promise.all(
    LIBRARIES.map((path) => readFile(join(PACKAGE_ROOT, 'node_modules', path), 'utf8')),
  );
  await page.addInitScript({ content: [...sources, `(${startHeadset})(${layers});`].join('\n;\n') });
}

/** Runs in the page. */
function startHeadset(layers) {
  const { IWER, WebXRLayersPolyfill } = globalThis;
  globalThis.xrDevice = new IWER.XRDevice(IWER.metaQuest3, { stereoEnabled: true });
  globalThis.xrDevice.installRuntime({ forceInstall: true });
  if (layers) new WebXRLayersPolyfill();

  // iwer gives both eyes one projection, which would hide a wrong eye. A headset's are off-centre.
  const { prototype } = globalThis.XRView;
  const centred = Object.getOwnPropertyDescriptor(prototype, 'projectionMatrix').get;
  Object.defineProperty(prototype, 'projectionMatrix', {
    get() {
      const matrix = Float32Array.from(centred.call(this));
      matrix[8] = { left: -0.2, right: 0.2, none: 0 }[this.eye];
      return matrix;
    },
  });
}
