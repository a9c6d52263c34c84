// Compiles wasm/, the Rust core for pages.
import { execFileSync } from 'node:child_process';
import { homedir } from 'node:os';
import path from 'node:path';

import { TARGET, wasmEnvironment } from './wasm-toolchain.js';

const ROOT = path.resolve(import.meta.dirname, '../..');
const CRATES = path.join(process.env.CARGO_HOME || path.join(homedir(), '.cargo'), 'registry', 'src');
/** `limits::STACK_BYTES`. Memory that is never touched costs nothing. */
const STACK_BYTES = 16 << 20;

const RUST_FLAGS = [
  '--cfg=core_only',
  `-Clink-arg=-zstack-size=${STACK_BYTES}`,
  // The places of panics would otherwise name the builder's home folder.
  `--remap-path-prefix=${CRATES}=crates`,
];

/** @returns {string} The file that cargo made. */
export function buildWasm() {
  const env = { ...wasmEnvironment(), CARGO_ENCODED_RUSTFLAGS: RUST_FLAGS.join('\x1f') };
  const build = ['build', '--locked', '--package', 'glsl-multiview-wasm', '--profile', 'wasm', '--target', TARGET];
  const messages = execFileSync('cargo', [...build, '--message-format=json-render-diagnostics'], {
    cwd: ROOT,
    env,
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
  const files = messages.split('\n').flatMap((line) => (line && JSON.parse(line).filenames) || []);
  return files.findLast((file) => file.endsWith('.wasm'));
}
