// `glsl-multiview compare` runs this in the page, before any script of the page's own, and then calls the tour's methods.
// src/cli/commands/compare/visit.rs is the other end.

import { GL, wrap } from '../headset/gl/context.js';
import { installHeadset } from '../headset/index.js';
import { FRAME_MILLISECONDS, wantsFrame } from '../headset/loop.js';
import { advance, installClock, reseed, runWindowFrame } from './clock.js';
import { findEntrance } from './enter.js';
import { compareEyes, describeEyes, exportEyes, pictureEyes } from './eyes.js';
import { settle, watchPendingWork } from './pending.js';
import { moveTo } from './route.js';

const EYE_SIZE = 160;

/**
 * @param {object} settings
 * @param {string | null} settings.enter The selector of the button.
 * @param {boolean} settings.blocksAuto Keeps an `auto.js` that the page brings from running.
 */
export function installTour({ enter, blocksAuto }) {
  const device = installHeadset({ size: EYE_SIZE, manual: true });
  installClock();
  watchPendingWork();
  moveTo(0);

  /** @type {Set<number>} Since the last frame, whoever asked for them. */
  const glErrors = new Set();
  wrap(
    /^getError$/,
    (getError) =>
      function () {
        const error = getError.call(this);
        glErrors.add(error);
        return error;
      },
  );

  let hasRunScript = false;
  /** @param {Event} event */
  function onLoad({ target }) {
    if (hasRunScript || !(target instanceof HTMLScriptElement && target.src.includes('/.glsl-multiview/'))) return;
    hasRunScript = true;
    reseed();
  }
  document.addEventListener('load', onLoad, true);

  // `auto.js` does nothing if its global is there already, and the page may use that global.
  const inert = Object.assign(new EventTarget(), { way: 'two-pass', reason: '', force: null, lookAgain() {} });
  const scope = /** @type {{ glslMultiview?: typeof inert }} */ (globalThis);
  const blockAuto = () => void (scope.glslMultiview ??= inert);
  if (blocksAuto) blockAuto();
  const hasAuto = () => scope.glslMultiview instanceof EventTarget && scope.glslMultiview !== inert;

  /** @param {number} milliseconds */
  async function tick(milliseconds) {
    const time = advance(milliseconds);
    await settle();
    runWindowFrame();
    return time;
  }

  const tour = {
    blockAuto,
    settle,
    compareEyes,
    exportEyes,
    pictureEyes,
    enter: () => void (device.session || findEntrance(enter)?.()),

    /** @param {number} milliseconds How long to let the page run outside VR. */
    async wait(milliseconds) {
      await tick(milliseconds);
      const canEnter = Boolean(device.session || findEntrance(enter));
      return {
        canEnter,
        hasSession: Boolean(device.session),
        wantsFrame: wantsFrame(),
        hasAuto: hasAuto(),
        hasRunScript,
      };
    },

    /** @param {number} frame */
    async step(frame) {
      moveTo(frame);
      const time = await tick(FRAME_MILLISECONDS);
      reseed();
      const { draws, glError } = await device.step(time);
      const errors = [...glErrors.add(glError)].filter(Boolean);
      glErrors.clear();
      const { way, reason } = scope.glslMultiview ?? {};
      return {
        ...describeEyes(),
        draws,
        glErrors: errors.map((code) => Object.keys(GL).find((name) => Reflect.get(GL, name) === code) ?? String(code)),
        hasSession: Boolean(device.session),
        hasAuto: hasAuto(),
        reason: way === 'two-pass' ? String(reason).replace(/\p{Surrogate}/gu, '?') : '',
      };
    },
  };
  Object.defineProperty(globalThis, 'glslMultiviewTour', { value: tour });
}
