// `navigator.xr`, and the globals of WebXR.

import { headset } from '../device.js';
import { INTERFACES, demand, expose, withState } from './interface.js';
import { XRRenderState, createSession } from './session.js';

const MODES = ['inline', 'immersive-vr', 'immersive-ar'];
/** The hands hold the controllers, so none is ever tracked. */
const FEATURES = ['viewer', 'local', 'local-floor', 'bounded-floor', 'hand-tracking'];
const LAYERS_MODULE =
  /^XR(WebGLBinding|MediaBinding|(WebGL)?SubImage|(Composition|Projection|Quad|Cylinder|Equirect|Cube)Layer)$/;

/** @type {() => void} */
let onImmersiveSession;

/** @type {(mode: string, init?: XRSessionInit) => object} */
function startSession(mode, { requiredFeatures = [], optionalFeatures = [] } = {}) {
  const { layers, features } = headset.options;
  const isImmersive = mode !== 'inline';
  const supported = [...FEATURES, ...(layers ? ['layers'] : []), ...features];
  const missing = [...requiredFeatures].find((feature) => !supported.includes(feature));
  demand(MODES.includes(mode), 'TypeError', `"${mode}" is no session mode.`);
  demand(!missing, 'NotSupportedError', `The emulated headset has no "${missing}" feature.`);
  demand(!isImmersive || !headset.session, 'InvalidStateError', 'There is already an immersive session.');
  const wanted = ['viewer', ...(isImmersive ? ['local', ...features] : []), ...requiredFeatures, ...optionalFeatures];
  const session = createSession(
    mode,
    supported.filter((feature) => wanted.includes(feature)),
  );
  if (!isImmersive) return session;
  Object.assign(headset, { session, acceptOffer: null });
  onImmersiveSession();
  return session;
}

class XRSystem extends EventTarget {
  /** @param {string} mode */
  async isSessionSupported(mode) {
    demand(MODES.includes(mode), 'TypeError', `"${mode}" is no session mode.`);
    return true;
  }

  /** @type {(mode: string, init?: XRSessionInit) => Promise<object>} */
  async requestSession(mode, init) {
    return startSession(mode, init);
  }

  /** @type {(mode: string, init?: XRSessionInit) => Promise<object>} */
  async offerSession(mode, init) {
    await new Promise((accept) => (headset.acceptOffer = () => accept((headset.acceptOffer = null))));
    return startSession(mode, init);
  }
}
expose(XRSystem, '', 'devicechange');

/** @param {() => void} onSession Runs when an immersive session starts. */
export function installWebXr(onSession) {
  const { webxr, layers } = headset.options;
  onImmersiveSession = onSession;
  for (const [name, value] of Object.entries(INTERFACES))
    Object.defineProperty(globalThis, name, { value, writable: true, configurable: true });
  for (const name of Object.getOwnPropertyNames(globalThis)) {
    if (webxr ? !layers && LAYERS_MODULE.test(name) : /^XR[A-Z]/.test(name)) Reflect.deleteProperty(globalThis, name);
  }
  if (!layers) Reflect.deleteProperty(XRRenderState.prototype, 'layers');
  const system = withState(new XRSystem(), {});
  if (webxr)
    Object.defineProperty(Navigator.prototype, 'xr', { get: () => system, enumerable: true, configurable: true });
  else Reflect.deleteProperty(Navigator.prototype, 'xr');
}
