import { spawn } from 'node:child_process';

const PROTOCOL = 1;
const HEADER_BYTES = 4;
const MAX_HELLO_BYTES = 1024;
const HELLO_TIMEOUT_MS = 60_000;
const KEPT_STDERR_CHARACTERS = 2000;

/** The process ended after its handshake, so another may do better. */
export class ServiceDied extends Error {}

/**
 * Half a surrogate pair is not JSON that Rust reads. Its replacement has the same length.
 * @param {string} _key
 * @param {unknown} value
 */
function wellFormed(_key, value) {
  return typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\ufffd') : value;
}

/** One `glsl-multiview service` process, and the requests that wait for it. */
export class Channel {
  /** False once it takes no more requests. */
  isOpen = true;
  #binary;
  #child;
  #helloTimer;
  #isGreeted = false;
  #nextId = 0;
  /** @type {Map<number, { resolve: (reply: unknown) => void, reject: (error: Error) => void }>} */
  #waiting = new Map();
  /** @type {Buffer[]} */
  #chunks = [];
  #receivedBytes = 0;
  #neededBytes = HEADER_BYTES;
  #stderr = '';

  /** @param {string} binary */
  constructor(binary) {
    this.#binary = binary;
    this.#child = spawn(binary, ['service'], { windowsHide: true });
    this.#helloTimer = setTimeout(() => this.#refuse('it does not answer'), HELLO_TIMEOUT_MS).unref();
    this.#child.stdout.on('data', (chunk) => this.#receive(chunk));
    this.#child.stderr.on('data', (chunk) => (this.#stderr = (this.#stderr + chunk).slice(-KEPT_STDERR_CHARACTERS)));
    // A write to a dead process fails, and `close` reports that with more to say.
    this.#child.stdin.on('error', () => {});
    this.#child.on('error', (error) => this.#refuse(error.message));
    this.#child.on('close', (code, signal) => {
      const reason = `it ended with ${signal ?? `exit code ${code}`}\n${this.#stderr}`.trim();
      if (this.#isGreeted) this.#fail(new ServiceDied(`${binary} could not convert this: ${reason}`));
      else this.#refuse(reason);
    });
  }

  /**
   * @param {object} request
   * @returns {Promise<unknown>}
   */
  send(request) {
    return new Promise((resolve, reject) => {
      const id = this.#nextId++;
      const body = Buffer.from(JSON.stringify({ id, request }, wellFormed));
      const header = Buffer.alloc(HEADER_BYTES);
      header.writeUInt32LE(body.length);
      this.#waiting.set(id, { resolve, reject });
      this.#holdNodeWhileWaiting();
      this.#child.stdin.write(Buffer.concat([header, body]));
    });
  }

  /** Lets the process end once it has answered what it was asked. */
  close() {
    this.isOpen = false;
    this.#child.stdin.end();
  }

  /** @param {Buffer} chunk */
  #receive(chunk) {
    this.#chunks.push(chunk);
    this.#receivedBytes += chunk.length;
    while (this.#receivedBytes >= this.#neededBytes) {
      const bytes = this.#chunks.length === 1 ? this.#chunks[0] : Buffer.concat(this.#chunks);
      const end = HEADER_BYTES + bytes.readUInt32LE();
      if (!this.#isGreeted && end > MAX_HELLO_BYTES) return this.#refuse('it is some other program');
      this.#neededBytes = end;
      if (bytes.length < end) return;
      this.#chunks = [bytes.subarray(end)];
      this.#receivedBytes -= end;
      this.#neededBytes = HEADER_BYTES;
      try {
        this.#handle(JSON.parse(bytes.toString('utf8', HEADER_BYTES, end)));
      } catch (error) {
        return this.#refuse(/** @type {Error} */ (error).message);
      }
    }
  }

  /** @param {{ protocol?: number, version?: string, id: number, reply: unknown }} message */
  #handle(message) {
    if (this.#isGreeted) {
      this.#waiting.get(message.id)?.resolve(message.reply);
      this.#waiting.delete(message.id);
      this.#holdNodeWhileWaiting();
    } else if (message.protocol === PROTOCOL) {
      this.#isGreeted = true;
      clearTimeout(this.#helloTimer);
    } else {
      this.#refuse(`it is version ${message.version}, with protocol ${message.protocol} and not ${PROTOCOL}`);
    }
  }

  #holdNodeWhileWaiting() {
    const { stdin, stdout, stderr } = this.#child;
    const pipes = /** @type {import('node:net').Socket[]} */ ([stdin, stdout, stderr]);
    for (const handle of [this.#child, ...pipes]) {
      if (this.#waiting.size > 0) handle.ref();
      else handle.unref();
    }
  }

  /** @param {string} reason */
  #refuse(reason) {
    const fix = 'Install the glsl-multiview binary and npm package of one release, or check GLSL_MULTIVIEW_BINARY.';
    this.#fail(new Error(`Cannot use ${this.#binary}: ${reason}\n${fix}`));
    this.#child.stdout.destroy();
    this.#child.kill();
  }

  /** @param {Error} error */
  #fail(error) {
    this.isOpen = false;
    clearTimeout(this.#helloTimer);
    for (const { reject } of this.#waiting.values()) reject(error);
    this.#waiting.clear();
    this.#holdNodeWhileWaiting();
  }
}
