// Where the head and the hands are in each frame.

import { headset } from '../headset/device.js';
import { compose, placed } from '../headset/rigid.js';

/** A lap's first frames look ahead, and the next ones turn all round. Each lap turns the other way. */
const [LAP, AHEAD, TURNING] = [120, 50, 60];
/** The frames of a lap in which the right trigger is down. */
const TRIGGER = { from: 30, to: 40 };

/** @param {number} frame */
export function moveTo(frame) {
  const inLap = frame % LAP;
  const part = Math.min(Math.max((inLap - AHEAD) / TURNING, 0), 1);
  // Slow at both ends, since most of what there is to see is ahead.
  const turned = part ** 3 * (10 - 15 * part + 6 * part ** 2);
  const direction = Math.floor(frame / LAP) % 2 ? -1 : 1;
  headset.yaw = direction * 2 * Math.PI * turned;
  headset.pitch = -direction * 0.5 * Math.sin(2 * Math.PI * part) * Math.sin(Math.PI * part);
  headset.position = [0.08 * Math.sin(frame / 31), 1.6, 0.05 * Math.sin(frame / 47)];
  const body = placed(headset.position, headset.yaw);
  [headset.controllers.left, headset.controllers.right].forEach((controller, isRight) => {
    const phase = frame / 12 + 2 * isRight;
    const reach = placed([(isRight ? 0.2 : -0.2) + 0.06 * Math.sin(phase), -0.2 + 0.06 * Math.cos(phase), -0.4]);
    controller.position = compose(body, reach).position;
    controller.yaw = headset.yaw + 0.3 * Math.sin(phase / 2);
    controller.trigger = Number(isRight && inLap >= TRIGGER.from && inLap < TRIGGER.to);
  });
}
