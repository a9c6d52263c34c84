/** @import { Pass } from '../gl/redirect.js' */
/** @import { Recording } from '../probe/recording.js' */

/**
 * The same pass, with each call recorded. The pass goes first, since it fetches the frame's viewports.
 * @param {Pass} pass
 * @param {Recording} recording
 * @returns {Pass}
 */
export function recorded(pass, recording) {
  /** @type {(isMade: boolean, recorded: void) => boolean} */
  const both = (isMade) => isMade;
  return {
    isMultiview: pass.isMultiview,
    onDraw: (call, ...args) =>
      both(
        pass.onDraw(call, ...args),
        recording.onDraw(
          call,
          args.filter((it) => it !== undefined),
        ),
      ),
    onClear: (mask, values) => both(pass.onClear(mask, values), recording.onClear(mask, values)),
    onCopy: (from, to, isWhole) => both(pass.onCopy(from, to, isWhole), recording.onCopy(from, to, isWhole)),
    onInterruption(cause) {
      pass.onInterruption(cause);
      recording.onInterruption(cause);
    },
  };
}
