import { accessSync, constants, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';

export const BINARY_NAME = process.platform === 'win32' ? 'glsl-multiview.exe' : 'glsl-multiview';
/** The optional package that holds this platform's binary. */
export const PLATFORM_PACKAGE = `@glsl-multiview/${process.platform}-${process.arch}`;

const MAX_SHIM_BYTES = 64 * 1024;

/**
 * The native binary: the one in `GLSL_MULTIVIEW_BINARY`, else this platform's package's, else one on `PATH`.
 * @returns {string} Its absolute path.
 */
export function findBinary() {
  const override = process.env.GLSL_MULTIVIEW_BINARY;
  if (override) {
    if (isExecutable(override)) return path.resolve(override);
    throw new Error(`GLSL_MULTIVIEW_BINARY is ${override}, which is not an executable file. Correct it or unset it.`);
  }
  const binary = fromPackage() ?? fromPath();
  if (binary) return binary;
  throw new Error(
    [
      `glsl-multiview found no binary for ${process.platform}-${process.arch}. Do one of these:`,
      `  - install the package ${PLATFORM_PACKAGE}, which --omit=optional and a node_modules copied from`,
      '    another system both leave out;',
      '  - run `cargo install --path .` in a checkout of glsl-multiview, which puts it on PATH;',
      '  - set GLSL_MULTIVIEW_BINARY to its path.',
    ].join('\n'),
  );
}

function fromPackage() {
  try {
    return createRequire(import.meta.url).resolve(`${PLATFORM_PACKAGE}/${BINARY_NAME}`);
  } catch {
    return undefined;
  }
}

function fromPath() {
  const folders = (process.env.PATH ?? '').split(path.delimiter).filter(Boolean);
  return folders.map((folder) => path.resolve(folder, BINARY_NAME)).find((file) => isExecutable(file) && !isShim(file));
}

/** @param {string} file */
function isExecutable(file) {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/**
 * npm puts this package's own command on PATH under the same name, and it would start itself for ever.
 * @param {string} file
 */
function isShim(file) {
  return statSync(file).size < MAX_SHIM_BYTES && /^#!.*\bnode\b/s.test(readFileSync(file, 'latin1'));
}
