// Compares what the eyes see in this run with what they see in another.

import { headset } from '../headset/device.js';
import { makePictures } from '../viewer/pictures.js';
import { comparePixels } from '../viewer/pixels.js';
/** @import { Comparison } from '../viewer/pixels.js' */

/** Of 255. */
const CHANNEL_TOLERANCE = 8;
/** Rounding moves an edge across scattered pixels, but fills no square this wide, */
const PATCH = 3;
/** and stays below this share of an eye. */
const MOST_SCATTERED = 0.003;

/** @type {Comparison[]} */
let lastComparisons = [];

/** Each eye as a square of pixels. A headset that shows nothing is black. */
function seen() {
  const keepsAlpha = headset.session?.environmentBlendMode === 'alpha-blend';
  return [0, 1].map((eye) => {
    const pixels = headset.eyes?.[eye].pixels ?? new Uint8Array(4 * headset.options.size ** 2);
    if (!keepsAlpha) for (let at = 3; at < pixels.length; at += 4) pixels[at] = 255;
    return pixels;
  });
}

/** Runs with one checksum need send no pixels. */
export function describeEyes() {
  let [checksum, isBlank] = [0, true];
  for (const words of seen().map(({ buffer }) => new Uint32Array(buffer))) {
    for (let at = 0; at < words.length; at++) {
      checksum = Math.imul(checksum ^ (checksum >>> 15), 0x2c1b3c6d) + words[at] + 1;
      isBlank &&= words[at] === words[0];
    }
  }
  return { checksum: checksum >>> 0, isBlank };
}

/** The eyes in base64. */
export function exportEyes() {
  return seen().map((pixels) => {
    let bytes = '';
    for (let at = 0; at < pixels.length; at += 4096)
      bytes += String.fromCharCode.apply(null, /** @type {any} */ (pixels.subarray(at, at + 4096)));
    return btoa(bytes);
  });
}

/** @type {(base64: string, size: number) => Uint8Array} Stretches it if its layer has another size. */
function importEye(base64, size) {
  const bytes = atob(base64);
  const [pixels, itsSize] = [new Uint8Array(4 * size ** 2), Math.sqrt(bytes.length / 4)];
  const nearest = (/** @type {number} */ at) => Math.floor((at * itsSize) / size);
  for (let at = 0; at < size ** 2; at++) {
    const from = 4 * (nearest(Math.floor(at / size)) * itsSize + nearest(at % size));
    for (let channel = 0; channel < 4; channel++) pixels[4 * at + channel] = bytes.charCodeAt(from + channel);
  }
  return pixels;
}

/** @type {(differs: Uint8Array, size: number) => boolean} */
function hasPatch(differs, size) {
  const offsets = Array.from({ length: PATCH ** 2 }, (_, i) => Math.floor(i / PATCH) * size + (i % PATCH));
  return differs.some((isOff, at) => isOff && at % size <= size - PATCH && offsets.every((it) => differs[at + it]));
}

/** @param {string[] | null} others From `exportEyes`, or null if they are known to be the same. */
export function compareEyes(others) {
  lastComparisons = seen().map((pixels, view) => {
    const drawn = pixels.length / 4;
    const other = others ? importEye(others[view], Math.sqrt(drawn)) : pixels;
    return comparePixels({ view, attachment: 'color', drawn }, pixels, other, CHANNEL_TOLERANCE);
  });
  return lastComparisons.map(({ measure: { different, drawn }, differs }) => ({
    share: different / drawn,
    differs: different > MOST_SCATTERED * drawn || hasPatch(differs, Math.sqrt(drawn)),
  }));
}

/** Of the last comparison. */
export const pictureEyes = () => lastComparisons.map(makePictures);
