// Turns a comparison into PNG images for people.

/** @import { Comparison } from './pixels.js' */

const DIFFERENT = [255, 61, 110];

/**
 * Alpha is compared but not shown: a transparent picture would hide the colours.
 * @param {number} size Its width and height.
 * @param {(at: number) => ArrayLike<number>} colorOf By pixel, from the bottom row up.
 */
function toPng(size, colorOf) {
  const image = new ImageData(size, size);
  for (let at = 0; at < size ** 2; at++) {
    const flipped = 4 * ((size - 1 - Math.floor(at / size)) * size + (at % size));
    image.data.set(colorOf(at), flipped);
    image.data[flipped + 3] = 255;
  }
  const canvas = Object.assign(document.createElement('canvas'), { width: size, height: size });
  canvas.getContext('2d', { willReadFrequently: true })?.putImageData(image, 0, 0);
  return canvas.toDataURL('image/png');
}

/** @param {Comparison} comparison */
export function makePictures({ measure, original, converted, differs }) {
  /** @type {(pixels: Uint8Array, at: number) => number[]} */
  const colorOf = (pixels, at) => {
    const [red, green, blue] = pixels.subarray(4 * at, 4 * at + 3);
    // Perspective crowds depth near 1, so the root spreads it out.
    return measure.attachment === 'depth'
      ? Array(3).fill(255 * (1 - (256 * red + green) / 65535) ** 0.25)
      : [red, green, blue];
  };
  /** @type {(at: number) => number[]} */
  const dimmed = (at) => Array(3).fill(8 + colorOf(original, at).reduce((sum, channel) => sum + channel) / 14);
  const size = Math.sqrt(differs.length);
  const before = toPng(size, (at) => colorOf(original, at));
  return {
    original: before,
    converted: measure.largest === 0 ? before : toPng(size, (at) => colorOf(converted, at)),
    difference: toPng(size, (at) => (differs[at] ? DIFFERENT : dimmed(at))),
  };
}
