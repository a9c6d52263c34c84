// One frame of the immersive session: the pose, the input, the callbacks, and what the compositor then shows.

import { current, headset } from './device.js';
import { placed } from './rigid.js';
import { XRSessionEvent, sendInput } from './webxr/input.js';
import { stateOf } from './webxr/interface.js';
import { XRLayer, viewportIn } from './webxr/layers.js';
import { XRSession, applyRenderState, runCallbacks } from './webxr/session.js';
/** @import { FrameResult } from './index.js' */

export const FRAME_MILLISECONDS = 1000 / 72;
/** Of a frame's callbacks, so many are each followed by their microtasks. */
const LISTENERS = 32;
// Taken now, since `compare` gives the page a clock of its own.
const requestWindowFrame = requestAnimationFrame.bind(globalThis);
export const realNow = performance.now.bind(performance);

/** No head is ever still. */
function swayingHead() {
  const { position, yaw, pitch, sway } = headset;
  /** @type {(size: number, frames: number) => number} */
  const wave = (size, frames) => sway * size * Math.sin(current.number / frames);
  const moved = [wave(0.012, 13), wave(0.006, 9.1), wave(0.01, 17)].map((shift, i) => shift + position[i]);
  return placed(moved, yaw + wave(0.015, 7.3), pitch + wave(0.01, 5.7), wave(0.008, 11.3));
}

/**
 * Pauses after each callback.
 * @param {boolean} isQuick
 * @param {number} [time]
 * @returns {Generator<void, FrameResult>}
 */
function* runFrame(isQuick, time = (current.number + 1) * FRAME_MILLISECONDS) {
  const result = { callbacks: 0, milliseconds: 0, draws: 0, eyes: null, isArray: false, glError: 0 };
  if (!headset.session) return result;
  const session = stateOf(headset.session, XRSession);
  if (session.visibilityState !== headset.visibility) {
    session.visibilityState = headset.visibility;
    session.object.dispatchEvent(new XRSessionEvent('visibilitychange', { session: session.object }));
  }
  headset.shownLayers = [...applyRenderState(session)];
  const layers = headset.shownLayers.map((layer) => stateOf(layer, XRLayer));
  if (!layers.length || headset.visibility === 'hidden') return result;

  current.number++;
  session.head = swayingHead();
  sendInput(session);
  yield;
  for (const { swapchain } of layers) {
    if (swapchain.framebuffer && !isQuick) swapchain.clear();
    Object.assign(swapchain, { isOpen: true, isTouched: false });
  }
  Object.assign(current, { isRunning: true, isQuick, draws: 0 });
  const start = realNow();
  result.callbacks = yield* runCallbacks(session, time);
  Object.assign(result, { milliseconds: realNow() - start, draws: current.draws });
  current.isRunning = false;
  for (const { swapchain } of layers) swapchain.isOpen = false;

  const layer = layers.find(({ size }) => size);
  if (!layer || isQuick || session.hasEnded) return result;
  const { swapchain, scales } = layer;
  if (!swapchain.isAlive) headset.eyes = null;
  else if (swapchain.isTouched)
    headset.eyes = [0, 1].map((eye) => swapchain.read(eye, viewportIn(layer, eye, scales[eye])));
  // A page that runs by itself keeps its errors.
  const glError = headset.options.manual ? swapchain.context.takeError() : 0;
  return { ...result, eyes: headset.eyes, isArray: swapchain.format.layers > 0, glError };
}

/**
 * The browser runs microtasks after each listener of an event, and no other task between them.
 * @param {number} [time]
 * @returns {Promise<FrameResult>}
 */
export function step(time) {
  const [frame, { port1, port2 }] = [runFrame(false, time), new MessageChannel()];
  return new Promise((resolve, reject) => {
    /** @param {boolean} isLast */
    function advance(isLast) {
      try {
        let next = frame.next();
        while (isLast && !next.done) next = frame.next();
        if (next.done) resolve(next.value);
      } catch (error) {
        reject(error);
      }
      if (isLast) port1.close();
    }
    for (let i = LISTENERS; i >= 0; i--) port1.addEventListener('message', () => advance(i === 0));
    port1.start();
    port2.postMessage(null);
  });
}

export function stepQuickly() {
  Array.from(runFrame(true));
}

/** Whether the next frame would run a callback. */
export function wantsFrame() {
  if (!headset.session) return false;
  const { state, pending, callbacks } = stateOf(headset.session, XRSession);
  const { baseLayer, layers } = { ...state, ...pending };
  return callbacks.size > 0 && Boolean(baseLayer ?? layers.length);
}

/** Gives the session that has just started a frame for each of the window's. */
export async function runByItself() {
  const { session } = headset;
  for (;;) {
    const time = await new Promise(requestWindowFrame);
    if (headset.session !== session) return;
    await step(time);
  }
}
