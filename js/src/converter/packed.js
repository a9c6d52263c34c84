// converter.wasm is an empty module whose one custom section holds the real one, compressed with zstd. That is a
// fifth smaller than a server's gzip makes it, and needs no setting on the server.
import { decompress } from 'fzstd';

const WASM_HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const CUSTOM_SECTION = 0;
/** Its length, then its letters. */
const NAME = [4, ...new TextEncoder().encode('zstd')];
/** The section's length is padded to this, so that the data always starts at one place. */
const LENGTH_BYTES = 5;
const NAME_START = WASM_HEADER.length + 1 + LENGTH_BYTES;

/** @param {Uint8Array} compressed */
export function pack(compressed) {
  const length = NAME.length + compressed.length;
  const leb128 = Array.from(
    { length: LENGTH_BYTES },
    (_, index) => ((length >>> (7 * index)) & 0x7f) | (index < LENGTH_BYTES - 1 ? 0x80 : 0),
  );
  return Uint8Array.from([...WASM_HEADER, CUSTOM_SECTION, ...leb128, ...NAME, ...compressed]);
}

/** @param {Uint8Array} wasm */
export function isPacked(wasm) {
  return wasm[WASM_HEADER.length] === CUSTOM_SECTION && NAME.every((byte, index) => wasm[NAME_START + index] === byte);
}

/**
 * The real module. One that is as cargo made it is given back.
 * @param {Uint8Array} wasm
 */
export function unpack(wasm) {
  const real = isPacked(wasm) ? decompress(wasm.subarray(NAME_START + NAME.length)) : wasm;
  return /** @type {Uint8Array<ArrayBuffer>} */ (real);
}
