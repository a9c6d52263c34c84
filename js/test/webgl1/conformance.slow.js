import assert from 'node:assert/strict';
import { test } from 'node:test';
import { launchBrowser } from '../support/browser.js';
import { builtFiles } from '../support/built.js';
import { PACKAGE_ROOT, serve } from '../support/server.js';
import { caseNames, missing, runCases, suiteFolder } from './conformance.js';

const LEAST_SHARE = 0.9965;
/** With fewer, the suite has not run. */
const LEAST_PLAIN_PASSES = 16_000;

async function runSuite(server, script) {
  const browser = await launchBrowser();
  const results = new Map();
  try {
    for await (const [name, result] of runCases(browser, server.url, caseNames(), script)) results.set(name, result);
    return results;
  } finally {
    await browser.close();
  }
}

test(
  'behind auto.js, the Khronos suite passes what it passes on a plain context',
  { timeout: 3_600_000 },
  async (t) => {
    const server = await serve({ '/': PACKAGE_ROOT, '/suite/': suiteFolder(), '/dist/': await builtFiles() });
    t.after(() => server.close());
    const [plain, ours] = await Promise.all([runSuite(server), runSuite(server, '/dist/auto.js')]);
    const convertedLinks = (results) => results.get('rendering_triangle').versions;
    assert.deepEqual([convertedLinks(plain), convertedLinks(ours)], [[], [300]], 'the script must be in effect');

    let [total, lost] = [0, 0];
    for (const [name, result] of plain) {
      const { length } = missing(result, ours.get(name));
      if (length) t.diagnostic(`${name}: ${length} of ${result.passed.length} differ`);
      total += result.passed.length;
      lost += length;
    }
    t.diagnostic(`${total - lost} of ${total} assertions in ${plain.size} cases`);
    assert.ok(total >= LEAST_PLAIN_PASSES);
    assert.ok(1 - lost / total >= LEAST_SHARE);
  },
);
