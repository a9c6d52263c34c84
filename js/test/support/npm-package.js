// Packages too big to be dev dependencies, such as engines and conformance suites, are fetched when a test needs them.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';

const CACHE = path.resolve(import.meta.dirname, '../../node_modules/.cache/npm-packages');

/**
 * The folder with a package's files. Its dependencies are not installed, and none of its scripts is run.
 * @param {string} spec a name and an exact version, such as `p5@1.9.4`
 */
export function npmPackage(spec) {
  if (!/^(@[\w.-]+\/)?[\w.-]+@\d+\.\d+\.\d+[\w.+-]*$/.test(spec)) throw new Error(`"${spec}" is not NAME@X.Y.Z`);
  const folder = path.join(CACHE, spec.replace('/', '+'));
  if (!fs.existsSync(folder)) download(spec, folder);
  return folder;
}

/**
 * The folder appears whole or not at all, so tests may ask for one package at the same time.
 * @type {(spec: string, folder: string) => void}
 */
function download(spec, folder) {
  fs.mkdirSync(CACHE, { recursive: true });
  const cwd = fs.mkdtempSync(path.join(CACHE, '.download-'));
  try {
    const pack = ['pack', spec, '--pack-destination', cwd, '--prefer-offline', '--ignore-scripts', '--loglevel=error'];
    execFileSync('npm', pack, { cwd, stdio: ['ignore', 'ignore', 'inherit'], timeout: 600_000 });
    const [tarball] = fs.readdirSync(cwd);
    const unpacked = path.join(cwd, 'unpacked');
    fs.mkdirSync(unpacked);
    execFileSync('tar', ['-xzf', tarball, '-C', unpacked, '--strip-components=1', '--no-same-owner'], { cwd });
    fs.renameSync(unpacked, folder);
  } catch (error) {
    if (!fs.existsSync(folder)) throw new Error(`could not fetch ${spec} from the npm registry`, { cause: error });
  } finally {
    fs.rmSync(cwd, { recursive: true, force: true });
  }
}
