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
