const float = new Float32Array(1);
const bits = new Int32Array(float.buffer);
let lastId = 0;

/** A number that tells one GL object from all others. */
export function newId() {
  return ++lastId;
}

/**
 * @param {number} hash
 * @param {number} integer
 */
export function mix(hash, integer) {
  const product = Math.imul(hash ^ integer, 0x2c1b3c6d);
  // Thirty bits, which V8 holds without allocating.
  return ((product ^ (product >>> 15)) + 1) & 0x3fffffff;
}

/**
 * @param {number} hash
 * @param {number} value
 */
export function mixFloat(hash, value) {
  float[0] = value;
  return mix(hash, bits[0]);
}

/**
 * @param {number} hash
 * @param {ArrayLike<number>} values
 */
export function mixFloats(hash, values) {
  for (let i = 0; i < values.length; i++) hash = mixFloat(hash, values[i]);
  return hash;
}

/** @param {Uint8Array} bytes */
export function hashBytes(bytes) {
  const words = bytes.byteOffset % 4 ? [] : new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length >> 2);
  let hash = bytes.length;
  for (let i = 0; i < words.length; i++) hash = mix(hash, words[i]);
  for (let i = 4 * words.length; i < bytes.length; i++) hash = mix(hash, bytes[i]);
  return hash;
}

/**
 * What one probe frame has written to a buffer, a texture or a sampler. An engine may write the same again
 * for each eye, so a later write to a place replaces the earlier one.
 */
export class Writes {
  /** @type {Map<number, number> | null} */
  #hashes = null;
  #probe = -1;

  /**
   * @param {number} probe
   * @param {number} place
   * @param {number} hash
   */
  add(probe, place, hash) {
    if (this.#probe !== probe) this.#hashes = new Map();
    this.#probe = probe;
    this.#hashes?.set(place, mix(place, hash));
  }

  /**
   * @param {number} probe
   * @returns {number} 0 if it has written nothing.
   */
  hash(probe) {
    let hash = 0;
    if (this.#probe === probe) for (const written of this.#hashes?.values() ?? []) hash ^= written;
    return hash;
  }
}
