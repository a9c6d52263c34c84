#!/usr/bin/env node
import { execFileSync, execSync } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';

const USAGE = `Builds the npm tarballs: the main package, and the one with this platform's binary.

Usage: node scripts/pack.mjs [options]
  --out DIR        where the tarballs go (target/npm by default)
  --binary FILE    pack this binary, and do not run cargo build --release
  --wasm FILE      pack this converter.wasm, and build none
  --release        make the main package depend on the binary package of every released platform`;

/** Those that .github/workflows/release.yml builds. */
const RELEASED_PLATFORMS = ['darwin-arm64', 'darwin-x64', 'linux-arm64', 'linux-x64', 'win32-x64'];
const PLATFORM = `${process.platform}-${process.arch}`;
const BINARY_NAME = process.platform === 'win32' ? 'glsl-multiview.exe' : 'glsl-multiview';
const ROOT = path.resolve(import.meta.dirname, '..');
const JS = path.join(ROOT, 'js');
/**
 * Only the tarballs' paths go to stdout.
 * @type {import('node:child_process').StdioOptions}
 */
const OUTPUT_TO_STDERR = ['ignore', 2, 2];

/** @typedef {{ name: string, version: string }} Manifest */

/** @type {Manifest & { license: string, files: string[], scripts: object, devDependencies: object }} */
const { scripts, devDependencies, ...main } = JSON.parse(fs.readFileSync(path.join(JS, 'package.json'), 'utf8'));

/**
 * Scoped, because npm has refused names such as `NAME-win32-x64` as spam.
 * @param {string} platform
 */
const binaryPackage = (platform) => `@${main.name}/${platform}`;

/** @returns {string} */
function buildBinary() {
  const args = ['build', '--release', '--locked', '--message-format=json-render-diagnostics'];
  const messages = execFileSync('cargo', args, { cwd: ROOT, stdio: ['ignore', 'pipe', 2], maxBuffer: Infinity });
  return String(messages)
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line))
    .findLast((it) => it.executable).executable;
}

/** @param {string} binary */
function checkVersion(binary) {
  const reported = String(execFileSync(binary, ['--version'])).trim();
  if (reported !== `${main.name} ${main.version}`) {
    throw new Error(`${binary} is "${reported}", but js/package.json has version ${main.version}`);
  }
}

/**
 * @param {string} folder
 * @param {string} binary
 */
function stageBinary(folder, binary) {
  fs.copyFileSync(binary, path.join(folder, BINARY_NAME));
  fs.chmodSync(path.join(folder, BINARY_NAME), 0o755);
  return {
    name: binaryPackage(PLATFORM),
    version: main.version,
    description: `The ${PLATFORM} binary of ${main.name}`,
    license: main.license,
    os: [process.platform],
    cpu: [process.arch],
    // Yarn cannot run a file that it keeps in a zip.
    preferUnplugged: true,
    // A scoped package is private by default.
    publishConfig: { access: 'public' },
  };
}

/**
 * @param {string} folder
 * @param {string[]} platforms
 * @param {string | undefined} wasm
 */
async function stageMain(folder, platforms, wasm) {
  const tsc = path.join(JS, 'node_modules/typescript/bin/tsc');
  if (!fs.existsSync(tsc)) execSync('npm ci', { cwd: JS, stdio: OUTPUT_TO_STDERR });
  const args = [tsc, '--project', 'tsconfig.types.json', '--outDir', path.join(folder, 'types')];
  execFileSync(process.execPath, args, { cwd: JS, stdio: OUTPUT_TO_STDERR });
  // Imported late, since it needs the packages that may have just been installed.
  const { build } = await import('../js/scripts/build.js');
  await build(path.join(folder, 'dist'), wasm);
  for (const file of [...main.files.filter((file) => file !== 'types' && file !== 'dist'), 'README.md']) {
    fs.cpSync(path.join(JS, file), path.join(folder, file), { recursive: true });
  }
  // Added here, since npm would ask the registry for them on each install in the checkout.
  const optionalDependencies = Object.fromEntries(platforms.map((it) => [binaryPackage(it), main.version]));
  return { ...main, optionalDependencies };
}

/**
 * `stage` fills a folder and returns its package.json.
 * @param {string} out
 * @param {(folder: string) => Manifest | Promise<Manifest>} stage
 */
async function pack(out, stage) {
  const folder = fs.mkdtempSync(path.join(tmpdir(), 'glsl-multiview-pack-'));
  try {
    const manifest = await stage(folder);
    fs.writeFileSync(path.join(folder, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
    fs.copyFileSync(path.join(ROOT, 'LICENSE'), path.join(folder, 'LICENSE'));
    execSync('npm pack --loglevel=error', { cwd: folder, stdio: ['ignore', 'ignore', 2] });
    const tarball = `${manifest.name.replace('@', '').replace('/', '-')}-${manifest.version}.tgz`;
    fs.mkdirSync(out, { recursive: true });
    fs.copyFileSync(path.join(folder, tarball), path.join(out, tarball));
    console.log(path.join(out, tarball));
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

try {
  const [text, flag] = /** @type {const} */ ([{ type: 'string' }, { type: 'boolean' }]);
  const options = { out: text, binary: text, wasm: text, release: flag, help: { ...flag, short: 'h' } };
  const { values } = parseArgs({ options });
  if (values.help) {
    console.log(USAGE);
  } else {
    const out = path.resolve(values.out ?? path.join(ROOT, 'target/npm'));
    const binary = path.resolve(values.binary ?? buildBinary());
    checkVersion(binary);
    await pack(out, (folder) => stageMain(folder, values.release ? RELEASED_PLATFORMS : [PLATFORM], values.wasm));
    await pack(out, (folder) => stageBinary(folder, binary));
  }
} catch (error) {
  console.error(`pack: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 1;
}
