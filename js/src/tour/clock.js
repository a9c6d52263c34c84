// A clock that moves only when it is told to, with the timers and the random numbers that follow it.

const EPOCH = Date.UTC(2025, 0, 1, 12);
/** A page that reads the clock this often between two ticks is waiting for it to move. */
const READS_OF_A_BUSY_WAIT = 20_000;
/** As in HTML: timers that are nested deeper than this wait at least 4 ms. */
const DEEPEST_INSTANT_TIMER = 5;

export const realSetTimeout = setTimeout.bind(globalThis);

/** @typedef {{ run: () => void, at: number, every: number | null, depth: number }} Timer */

let [now, reads, seed, lastId, timerDepth] = [1000, 0, 0, 0, 0];
/** @type {Map<number, Timer>} */
const timers = new Map();
/** @type {Map<number, (time: number) => void>} Frame and idle callbacks. */
const atNextTick = new Map();

const readClock = () => now + Math.max(0, ++reads - READS_OF_A_BUSY_WAIT) / 100;

/** Mulberry32. */
function random() {
  let bits = (seed = (seed + 0x6d2b79f5) | 0);
  bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
  bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
  return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
}

/** Starts this tick's numbers again, so that one run's taking more of them does not carry over. */
export function reseed() {
  seed = Math.imul(Math.round(now), 0x9e3779b1);
}

/** @param {() => void} callback */
function attempt(callback) {
  try {
    callback();
  } catch (error) {
    reportError(error);
  }
}

/** Runs the timer that is due first, and says whether there was one. */
export function runDueTimer() {
  const [due] = [...timers].filter(([, { at }]) => at <= now).sort(([, a], [, b]) => a.at - b.at);
  if (!due) return false;
  const [id, timer] = due;
  if (timer.every === null) timers.delete(id);
  else timer.at = Math.max(timer.at + timer.every, now + 1);
  timerDepth = timer.depth;
  attempt(timer.run);
  return true;
}

/** Moves the clock, and gives the time. */
export function advance(milliseconds = 0) {
  now += milliseconds;
  reads = timerDepth = 0;
  reseed();
  return now;
}

export function runWindowFrame() {
  timerDepth = 0;
  for (const [id, callback] of [...atNextTick]) if (atNextTick.delete(id)) attempt(() => callback(now));
}

/** @type {(repeats: boolean) => (handler: any, delay?: any, ...args: unknown[]) => number} */
const timerSetter =
  (repeats) =>
  (handler, delay, ...args) => {
    const wait = Math.max(delay | 0, timerDepth > DEEPEST_INSTANT_TIMER ? 4 : 0);
    const run = () => (typeof handler === 'function' ? handler.apply(globalThis, args) : (0, eval)(handler));
    timers.set(++lastId, { run, at: now + wait, every: repeats ? wait : null, depth: timerDepth + 1 });
    return lastId;
  };

export function installClock() {
  const RealDate = Date;
  const dateNow = () => Math.floor(EPOCH + readClock());
  /** @param {(time: number) => void} callback */
  const requestTick = (callback) => (atNextTick.set(++lastId, callback), lastId);
  /** @param {number} id */
  const cancel = (id) => void (timers.delete(id) || atNextTick.delete(id));
  RealDate.now = dateNow;
  performance.now = readClock;
  Math.random = random;
  Object.assign(globalThis, {
    Date: new Proxy(RealDate, {
      construct: (_, args, target) => Reflect.construct(RealDate, args.length ? args : [dateNow()], target),
    }),
    setTimeout: timerSetter(false),
    setInterval: timerSetter(true),
    requestAnimationFrame: requestTick,
    /** @param {IdleRequestCallback} callback */
    requestIdleCallback(callback) {
      let left = 10;
      return requestTick(() => callback({ didTimeout: false, timeRemaining: () => Math.max(0, left--) }));
    },
    clearTimeout: cancel,
    clearInterval: cancel,
    cancelAnimationFrame: cancel,
    cancelIdleCallback: cancel,
  });
  reseed();
}
