// A session: its render state, which changes between frames, and its frame callbacks.

import { headset } from '../device.js';
import { placed } from '../rigid.js';
import { XRSessionEvent } from './input.js';
import { demand, expose, stateOf, withState } from './interface.js';
import { XRLayer, XRWebGLLayer } from './layers.js';
import { XRFrame, createReferenceSpace } from './spaces.js';

const SPACE_TYPES = ['viewer', 'local', 'local-floor', 'bounded-floor', 'unbounded'];
/** @type {readonly never[]} */
const NO_LAYERS = Object.freeze([]);

export class XRRenderState {}
expose(XRRenderState, 'depthNear depthFar inlineVerticalFieldOfView baseLayer layers');

export class XRSession extends EventTarget {
  /** @param {string} type */
  async requestReferenceSpace(type) {
    const session = liveStateOf(this);
    demand(SPACE_TYPES.includes(type), 'TypeError', `"${type}" is no type of reference space.`);
    demand(session.enabledFeatures.includes(type), 'NotSupportedError', `The session has no "${type}" feature.`);
    return createReferenceSpace(session, type);
  }

  /** @param {any} [init] */
  updateRenderState({ baseLayer, layers, depthNear, depthFar, inlineVerticalFieldOfView } = {}) {
    const session = liveStateOf(this);
    if (!headset.options.layers) layers = undefined;
    demand(!(baseLayer && layers), 'NotSupportedError', 'baseLayer and layers cannot both be set.');
    const list = baseLayer ? [baseLayer] : [...(layers ?? [])];
    for (const layer of list) {
      const owner = stateOf(layer, baseLayer ? XRWebGLLayer : XRLayer).session;
      demand(owner === session, 'InvalidStateError', 'The layer is of another session.');
    }
    demand(new Set(list).size === list.length, 'TypeError', 'A layer is listed twice.');
    const mayHaveMany = session.enabledFeatures.includes('layers');
    demand(list.length < 2 || mayHaveMany, 'NotSupportedError', 'Several layers need the "layers" feature.');
    for (const [name, value] of Object.entries({ depthNear, depthFar, inlineVerticalFieldOfView })) {
      if (value !== undefined && value !== null) session.pending[name] = Number(value);
    }
    if (!baseLayer && !layers) return;
    headset.updates++;
    Object.assign(session.pending, { baseLayer, layers: baseLayer ? NO_LAYERS : Object.freeze(list) });
  }

  /** @param {XRFrameRequestCallback} callback */
  requestAnimationFrame(callback) {
    const session = stateOf(this, XRSession);
    if (typeof callback !== 'function') throw new TypeError('The callback is not a function.');
    if (session.hasEnded) return 0;
    session.callbacks.set(++session.lastHandle, callback);
    if (!session.isImmersive) requestInlineFrame(session);
    return session.lastHandle;
  }

  /** @param {number} handle */
  cancelAnimationFrame(handle) {
    stateOf(this, XRSession).callbacks.delete(handle);
  }

  /** @param {number} rate */
  async updateTargetFrameRate(rate) {
    demand(liveStateOf(this).supportedFrameRates?.includes(rate), 'TypeError', 'That frame rate is not supported.');
  }

  async end() {
    const session = liveStateOf(this);
    session.hasEnded = true;
    session.callbacks.clear();
    if (headset.session === this) Object.assign(headset, { session: null, eyes: null, shownLayers: [] });
    await null;
    this.dispatchEvent(new XRSessionEvent('end', { session: this }));
  }
}
expose(
  XRSession,
  `renderState inputSources enabledFeatures visibilityState environmentBlendMode interactionMode frameRate
   supportedFrameRates isSystemKeyboardSupported`,
  'end inputsourceschange select selectstart selectend squeeze squeezestart squeezeend visibilitychange frameratechange',
);

/** @param {XRSession} object */
function liveStateOf(object) {
  const session = stateOf(object, XRSession);
  demand(!session.hasEnded, 'InvalidStateError', 'The session has ended.');
  return session;
}

/** @type {(mode: string, enabledFeatures: string[]) => XRSession} */
export function createSession(mode, enabledFeatures) {
  const [object, isImmersive] = [new XRSession(), mode !== 'inline'];
  const inlineVerticalFieldOfView = isImmersive ? null : Math.PI / 2;
  const state = { depthNear: 0.1, depthFar: 1000, inlineVerticalFieldOfView, baseLayer: null, layers: NO_LAYERS };
  return withState(object, {
    object,
    isImmersive,
    state,
    pending: {},
    renderState: withState(new XRRenderState(), state),
    enabledFeatures: Object.freeze(enabledFeatures),
    inputSources: [],
    visibilityState: 'visible',
    environmentBlendMode: mode === 'immersive-ar' ? 'alpha-blend' : 'opaque',
    interactionMode: 'world-space',
    isSystemKeyboardSupported: false,
    ...(isImmersive && { frameRate: 72, supportedFrameRates: Float32Array.of(72) }),
    head: isImmersive ? placed(headset.position, headset.yaw, headset.pitch) : placed([0, 1.6, 0]),
    scales: [0, 1].map(() => ({ wanted: 1, current: 1, fixedIn: -1 })),
    callbacks: new Map(),
    lastHandle: 0,
  });
}

/**
 * Makes the render state that was asked for the active one, and gives its layers.
 * @type {(session: any) => readonly XRLayer[]}
 */
export function applyRenderState(session) {
  const { baseLayer, layers } = Object.assign(session.state, session.pending);
  session.pending = {};
  return baseLayer ? [baseLayer] : layers;
}

/**
 * Runs the callbacks that were waiting, and pauses after each.
 * @param {any} session
 * @param {number} time
 */
export function* runCallbacks(session, time) {
  const state = {
    owner: session,
    session: session.object,
    predictedDisplayTime: time,
    isAnimationFrame: true,
    isActive: true,
  };
  const frame = withState(new XRFrame(), state);
  let count = 0;
  for (const [handle, callback] of [...session.callbacks]) {
    if (!session.callbacks.delete(handle)) continue;
    count++;
    try {
      callback(time, frame);
    } catch (error) {
      reportError(error);
    }
    yield;
  }
  state.isActive = false;
  return count;
}

/**
 * An inline session follows the window's frames, and rests while there is an immersive one.
 * @param {any} session
 */
function requestInlineFrame(session) {
  session.windowRequest ||= requestAnimationFrame((time) => {
    session.windowRequest = 0;
    if (!headset.session && applyRenderState(session).length) Array.from(runCallbacks(session, time));
    else if (session.callbacks.size) requestInlineFrame(session);
  });
}
