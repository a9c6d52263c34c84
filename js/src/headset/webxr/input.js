// The two controllers.

import { headset } from '../device.js';
import { compose, placed } from '../rigid.js';
import { expose, withState } from './interface.js';
import { XRFrame, XRSpace } from './spaces.js';

const PROFILES = Object.freeze(['oculus-touch-v3', 'oculus-touch', 'generic-trigger-squeeze-thumbstick']);
/** In the order of the `xr-standard` mapping, each with the name of its events. */
const BUTTONS = /** @type {const} */ ([
  ['trigger', 'select'],
  ['squeeze', 'squeeze'],
]);
const GRIP_FROM_RAY = placed([0, -0.02, 0.05], 0, Math.PI / 4);

class XRInputSource {}
expose(XRInputSource, 'handedness targetRayMode targetRaySpace gripSpace profiles gamepad hand');

/** An event whose attributes are given to its constructor. */
class DetailedEvent extends Event {
  /**
   * @param {string} type
   * @param {object} init
   */
  constructor(type, init) {
    super(type, init);
    withState(this, init);
  }
}

export class XRSessionEvent extends DetailedEvent {}
expose(XRSessionEvent, 'session');
class XRInputSourceEvent extends DetailedEvent {}
expose(XRInputSourceEvent, 'frame inputSource');
class XRInputSourcesChangeEvent extends DetailedEvent {}
expose(XRInputSourcesChangeEvent, 'session added removed');

/** @type {(session: any, handedness: 'left' | 'right') => XRInputSource} */
function createInputSource(session, handedness) {
  const ray = () => {
    const { position, yaw, pitch } = headset.controllers[handedness];
    return placed(position, yaw, pitch);
  };
  const buttons = Array.from({ length: 7 }, () => ({ value: 0, pressed: false, touched: false }));
  const gamepad = {
    id: '',
    index: -1,
    connected: true,
    timestamp: 0,
    mapping: 'xr-standard',
    axes: [0, 0, 0, 0],
    buttons,
  };
  return withState(new XRInputSource(), {
    handedness,
    targetRayMode: 'tracked-pointer',
    targetRaySpace: withState(new XRSpace(), { session, locate: ray }),
    gripSpace: withState(new XRSpace(), { session, locate: () => compose(ray(), GRIP_FROM_RAY) }),
    profiles: PROFILES,
    gamepad,
  });
}

/**
 * Tells the page what the controllers have done since the last frame.
 * @param {any} session The state of an immersive one.
 */
export function sendInput(session) {
  const { object, inputSources } = session;
  if (!inputSources.length) {
    inputSources.push(createInputSource(session, 'left'), createInputSource(session, 'right'));
    const init = { session: object, added: [...inputSources], removed: [] };
    object.dispatchEvent(new XRInputSourcesChangeEvent('inputsourceschange', init));
  }
  for (const inputSource of inputSources) {
    BUTTONS.forEach(([name, action], i) => {
      const button = inputSource.gamepad.buttons[i];
      const value = headset.controllers[/** @type {'left' | 'right'} */ (inputSource.handedness)][name];
      const wasPressed = button.pressed;
      Object.assign(button, { value, pressed: value > 0.5, touched: value > 0 });
      if (button.pressed === wasPressed) return;
      const state = { owner: session, session: object, isActive: true };
      for (const type of wasPressed ? [action, `${action}end`] : [`${action}start`])
        object.dispatchEvent(new XRInputSourceEvent(type, { frame: withState(new XRFrame(), state), inputSource }));
      state.isActive = false;
    });
  }
}
