import { SAME } from '../eyes/rules.js';
import { readField } from '../programs/layout.js';
/** @import { EyeValues } from '../programs/eye-values.js' */
/** @import { Twin } from '../programs/twin.js' */
/** @import { Output } from '../xr/output.js' */

/**
 * Draws with the app's own program into each eye's layer of the target, for the one frame in which a program has no
 * linked twin. Where that cannot be done, the draw is left out.
 * @param {Twin} twin
 * @param {Output} output
 * @param {EyeValues} eyes
 * @param {string} call
 * @param {any[]} args
 * @returns {false} The app's own call is not made.
 */
export function drawEachEye({ layout, program, plan }, output, eyes, call, args) {
  const { device, router, redirect, buffers } = output.context;
  const [draw, variant] = [Reflect.get(device.gl, call), program.base()];
  const derived = layout.fields.flatMap((field, i) =>
    field.isRead && plan[i].rules[0] !== SAME ? [{ field, rule: plan[i].rules[0] }] : [],
  );
  // The samples of a multiview pass are out of reach of a single layer.
  const canSwitch = !device.samples && !output.losesPassOn.includes('framebuffer');
  if (!draw || !variant || !canSwitch || derived.some(({ field }) => field.uniform < 0) || !redirect.bindTarget())
    return false;

  const values = new Float32Array(layout.length);
  for (const field of layout.fields) readField(field, program, buffers, values);
  const uniforms = new Set(derived.map(({ field }) => program.uniforms[field.uniform]));
  const send = () => uniforms.forEach((uniform) => uniform.slot(0).send(variant, uniform.values.length));
  router.bind(variant);
  for (const eye of [0, 1]) {
    for (const { field, rule } of derived) {
      const value = Float64Array.from(values.subarray(field.at, field.at + field.length));
      if (eye || !rule.constants) rule.apply(value, eyes.changes[eye], values);
      program.uniforms[field.uniform].values.set(value, field.start);
    }
    send();
    output.bindEye(eye);
    draw(...args);
  }
  for (const { field } of derived)
    program.uniforms[field.uniform].values.set(values.subarray(field.at, field.at + field.length), field.start);
  send();
  return false;
}
