// Finds how the page enters VR.

import { headset } from '../headset/device.js';

/** Of three.js, A-Frame, Babylon.js and the WebXR samples, and then their buttons for AR. */
const ENGINE_BUTTONS = [
  '#VRButton',
  '.a-enter-vr-button',
  '.babylonVRicon',
  '.webvr-ui-button',
  '#XRButton',
  '#ARButton',
];
const ANY_BUTTON = 'button, [role=button], input[type=button], a';
const ENTER_LABEL = /^\W*(enter|start|launch|(view|play|open) in)\W*(immersive\W*)?(web)?[vxa]r\b|^\W*[vx]r\W*$/i;

/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} Looks into shadow trees too. */
function findAll(selector, root = document) {
  const trees = [...root.querySelectorAll('*')].flatMap(({ shadowRoot }) => shadowRoot ?? []);
  const here = /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
  return [...here, ...trees.flatMap((tree) => findAll(selector, tree))];
}

/** @param {any} element */
function isLabelledEnter({ textContent, value, title, ariaLabel, id, href }) {
  const leadsAway = href && !href.includes('#');
  return !leadsAway && [textContent, value, title, ariaLabel, id].some((label) => ENTER_LABEL.test(label ?? ''));
}

/**
 * A function that enters VR, if the page is ready for that.
 * @param {string | null} selector What the user named.
 * @returns {(() => void) | null}
 */
export function findEntrance(selector) {
  const candidates = selector
    ? findAll(selector)
    : [...ENGINE_BUTTONS.flatMap((it) => findAll(it)), ...findAll(ANY_BUTTON).filter(isLabelledEnter)];
  const button = candidates.find((it) => !it.matches(':disabled'));
  if (!button) return selector ? null : headset.acceptOffer;
  return () => {
    for (const type of ['pointerdown', 'mousedown', 'pointerup', 'mouseup', 'click']) {
      button.dispatchEvent(
        new PointerEvent(type, { bubbles: true, cancelable: true, composed: true, isPrimary: true }),
      );
    }
  };
}
