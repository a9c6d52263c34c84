// Measures what steady frames allocate, with V8's sampling heap profiler.

/** Until V8 has optimised a function it boxes each fraction, which is not that function's doing. */
export const OPTIMISE_EARLY = '--js-flags=--no-concurrent-recompilation,--no-maglev,--invocation-count-for-turbofan=50';
const FRAMES = 300;

/**
 * Bytes allocated per frame of the page's `drawFrames(count)`, collected or not.
 * @param {(callFrame: object, isCallerCounted: boolean) => boolean} isCounted
 */
export async function bytesPerFrame(page, isCounted) {
  const cdp = await page.context().newCDPSession(page);
  function total(node, isCallerCounted) {
    const counts = isCounted(node.callFrame, isCallerCounted);
    return node.children.reduce((sum, child) => sum + total(child, counts), counts ? node.selfSize : 0);
  }
  let least = Infinity;
  // The first rounds pay for compilation.
  for (let round = 0; round < 12 && least >= 1; round++) {
    await cdp.send('HeapProfiler.startSampling', {
      samplingInterval: 64,
      includeObjectsCollectedByMajorGC: true,
      includeObjectsCollectedByMinorGC: true,
    });
    await page.evaluate(`drawFrames(${FRAMES})`);
    const { profile } = await cdp.send('HeapProfiler.stopSampling');
    least = Math.min(least, total(profile.head, false) / FRAMES);
  }
  return least;
}
