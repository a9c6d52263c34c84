// Finds a Rust toolchain that can build for the web, and gets one if there is none.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { homedir } from 'node:os';
import path from 'node:path';

export const TARGET = 'wasm32-unknown-unknown';

/** conda-forge has the target for only some versions of Rust, and it must match the compiler exactly. */
const CONDA_RUST = '1.96';
const CACHE = process.env.XDG_CACHE_HOME || path.join(homedir(), '.cache');
const CONDA_PREFIX = path.join(CACHE, 'glsl-multiview', `rust-${CONDA_RUST}`);
/** Written last, so that an interrupted download is not taken for a toolchain. */
const CONDA_READY = path.join(CONDA_PREFIX, 'ready');
const DOWNLOAD_TIMEOUT_MS = 20 * 60_000;

/** The environment in which `cargo` has the target. */
export function wasmEnvironment() {
  if (hasTarget()) return process.env;
  if (fs.existsSync(CONDA_READY)) return condaEnvironment();
  if (install('rustup', 'target', 'add', TARGET) && hasTarget()) return process.env;
  if (installFromConda()) return condaEnvironment();
  throw new Error(
    `Rust's ${TARGET} target is missing, and neither rustup nor micromamba could get it.\n` +
      `Install Rust from https://rustup.rs and run: rustup target add ${TARGET}`,
  );
}

function hasTarget() {
  const { status, stdout } = spawnSync('rustc', ['--print', 'target-libdir', '--target', TARGET], { encoding: 'utf8' });
  return status === 0 && fs.existsSync(stdout.trim());
}

/**
 * Whether the installer is there and succeeded.
 * @param {string} installer
 * @param {string[]} args
 */
function install(installer, ...args) {
  if (spawnSync(installer, ['--version']).status !== 0) return false;
  console.error(`getting the ${TARGET} target: ${installer} ${args.join(' ')}`);
  return spawnSync(installer, args, { stdio: ['ignore', 2, 2], timeout: DOWNLOAD_TIMEOUT_MS }).status === 0;
}

function installFromConda() {
  fs.rmSync(CONDA_PREFIX, { recursive: true, force: true });
  const create = ['create', '--yes', '--quiet', '--prefix', CONDA_PREFIX, '--channel', 'conda-forge'];
  if (!install('micromamba', ...create, `rust=${CONDA_RUST}`, `rust-std-${TARGET}=${CONDA_RUST}`)) return false;
  fs.writeFileSync(CONDA_READY, '');
  return true;
}

function condaEnvironment() {
  return { ...process.env, PATH: path.join(CONDA_PREFIX, 'bin') + path.delimiter + process.env.PATH };
}
