#!/usr/bin/env node
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { fileURLToPath } from 'node:url';

import { findBinary } from '../src/node/binary.js';

// For `compare`: the binary is in another package, or anywhere on PATH.
const env = { ...process.env, GLSL_MULTIVIEW_PACKAGE: fileURLToPath(new URL('..', import.meta.url)) };

try {
  const child = spawn(findBinary(), process.argv.slice(2), { stdio: 'inherit', env });
  // `preview` and `--watch` run until they are stopped, and must not outlive this wrapper.
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP'])) {
    process.on(signal, () => child.kill(signal === 'SIGHUP' ? 'SIGTERM' : signal));
  }
  const [code, signal] = /** @type {[number | null, NodeJS.Signals]} */ (await once(child, 'exit'));
  process.exitCode = code ?? 128 + constants.signals[signal];
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
}
