// Decides whether two images are the same.

/** @import { Measure } from './job.js' */

/**
 * @typedef {object} Frame One view, as RGBA bytes from the bottom row up.
 * @property {Map<number, Uint8Array>} colors By attachment.
 * @property {Uint8Array} depth 16 bits, in red and green.
 *
 * @typedef {object} Comparison One attachment of one view.
 * @property {Measure} measure
 * @property {Uint8Array} original
 * @property {Uint8Array} converted
 * @property {Uint8Array} differs 1 for each pixel that is past the tolerance.
 */

/** No shader is likely to write this very colour. */
export const BACKGROUND = [23, 27, 37, 255];
const BACKGROUND_WORD = wordsOf(Uint8Array.from(BACKGROUND))[0];
const FAR_WORD = wordsOf(Uint8Array.of(255, 255, 0, 255))[0];
/** Of 65535. */
const DEPTH_TOLERANCE = 4;
/** A driver may round a position differently in the two programs, which moves a few edge pixels. */
const STRAY_SHARE = 1 / 1000;

/** @param {Uint8Array} pixels */
function wordsOf(pixels) {
  return new Uint32Array(pixels.buffer);
}

/**
 * How many pixels were drawn, and whether they have more than one colour.
 * @param {Frame} frame
 */
export function survey(frame) {
  const depth = wordsOf(frame.depth);
  const colors = [...frame.colors.values()].map(wordsOf);
  let [drawn, first, isVaried] = [0, -1, false];
  for (let at = 0; at < depth.length; at++) {
    let isDrawn = depth[at] !== FAR_WORD;
    for (const words of colors) isDrawn ||= words[at] !== BACKGROUND_WORD;
    if (!isDrawn) continue;
    if (drawn++ === 0) first = at;
    for (const words of colors) isVaried ||= words[at] !== words[first];
  }
  return { drawn, isVaried };
}

/**
 * WebGL1 fills the elements of `gl_FragData` that a shader leaves out with zeros, or not at all.
 * @param {Uint8Array} pixels
 */
export function wasWritten(pixels) {
  return wordsOf(pixels).some((word) => word !== 0 && word !== BACKGROUND_WORD);
}

/**
 * Compares each attachment that the converted frame has, and depth.
 * @param {Frame} original
 * @param {Frame} converted
 * @param {number} view
 * @param {number} tolerance For a colour channel, of 255.
 * @returns {Comparison[]}
 */
export function compareFrames(original, converted, view, tolerance) {
  const { drawn } = survey(original);
  /** @type {(attachment: string, a: Uint8Array, b: Uint8Array) => Comparison} */
  const compare = (attachment, a, b) => comparePixels({ view, attachment, drawn }, a, b, tolerance);
  return [
    ...[...converted.colors].map(([index, pixels]) =>
      compare(`color${index}`, /** @type {Uint8Array} */ (original.colors.get(index)), pixels),
    ),
    compare('depth', original.depth, converted.depth),
  ];
}

/**
 * @param {Pick<Measure, 'view' | 'attachment' | 'drawn'>} what
 * @param {Uint8Array} a
 * @param {Uint8Array} b
 * @param {number} tolerance
 * @returns {Comparison}
 */
export function comparePixels({ view, attachment, drawn }, a, b, tolerance) {
  const isDepth = attachment === 'depth';
  const [wordsA, wordsB, differs] = [wordsOf(a), wordsOf(b), new Uint8Array(a.length / 4)];
  let [different, largest] = [0, 0];
  for (let at = 0; at < differs.length; at++) {
    if (wordsA[at] === wordsB[at]) continue;
    const [red, green, blue, alpha] = [0, 1, 2, 3].map((channel) => a[4 * at + channel] - b[4 * at + channel]);
    const distance = isDepth ? Math.abs(256 * red + green) : Math.max(...[red, green, blue, alpha].map(Math.abs));
    largest = Math.max(largest, isDepth ? Math.ceil(distance / 257) : distance);
    differs[at] = Number(distance > (isDepth ? DEPTH_TOLERANCE : tolerance));
    different += differs[at];
  }
  const matches = different <= (tolerance === 0 ? 0 : drawn * STRAY_SHARE);
  return { measure: { view, attachment, drawn, different, largest, matches }, original: a, converted: b, differs };
}
