import assert from 'node:assert/strict';
import path from 'node:path';
import { describe, test } from 'node:test';

import { assertSameAsCli } from './parity.js';

const SHARED = process.env.GLSL_MULTIVIEW_SHARED;

describe(
  'the wasm and the command line on the outside shaders',
  { skip: !SHARED && 'needs GLSL_MULTIVIEW_SHARED' },
  () => {
    test('the conformance shaders give the same text, entry and diagnostics', async (t) => {
      const counts = await assertSameAsCli(path.join(SHARED, 'conformance'));
      t.diagnostic(JSON.stringify(counts));
      assert.ok(counts.converted > 3500 && counts.refused > 100);
    });

    test('so do the cases', async (t) => {
      const counts = await assertSameAsCli(path.join(SHARED, 'cases'));
      t.diagnostic(JSON.stringify(counts));
      assert.ok(counts.converted > 20 && counts.diagnostics > 0);
    });
  },
);
