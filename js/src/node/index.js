import { describe } from './describe.js';
import { HOST_FILE } from './file-kinds.js';
import { ask } from './service.js';

/**
 * The CLI's options. They win over the config file.
 * @typedef {object} Settings
 * @property {1 | 2 | 3 | 4} [views] 2 by default; 1 is plain ES 3.00.
 * @property {string | string[]} [perView] Uniforms that differ per eye.
 * @property {string | string[]} [shared] Uniforms that do not.
 * @property {string | string[]} [layered] Samplers whose texture is a multiview target, with a layer for each eye.
 * @property {string | string[]} [singleView] Globs of shaders that draw one view only.
 * @property {'pair' | 'array'} [uniformStyle]
 * @property {'GL_OVR_multiview2' | 'GL_OVR_multiview'} [extension]
 * @property {'vertex' | 'fragment'} [stage] By default the file's name and then its content decide.
 * @property {string[] | Record<string, string | number | boolean>} [defines] The configuration to check.
 * @property {string | string[]} [includeDirs] Where to look for included files.
 * @property {string | string[]} [prelude] Files whose text the host puts in front of every shader. The output holds it.
 * @property {string | string[]} [vertexPrelude] The same for vertex shaders, after `prelude`.
 * @property {string | string[]} [fragmentPrelude] The same for fragment shaders.
 * @property {boolean} [validate] False skips the naga check.
 * @property {boolean} [strict] A warning is an error.
 * @property {string} [config] A config file to read in place of the nearest `glsl-multiview.toml`.
 * @property {boolean} [noConfig] Read no config file.
 */

/**
 * A shader's entry in the manifest, which the runtime takes.
 * @typedef {object} Entry
 * @property {'vertex' | 'fragment'} stage
 * @property {boolean} [singleView]
 * @property {{ name: string, type: string, role: string, views: string[] }[]} perView
 * @property {string[]} maybePerView
 * @property {string[]} [layered]
 * @property {{ kind: 'uniform' | 'field' | 'attribute', from: string, to: string }[]} renamed
 * @property {{ name: string, location: number, drawBuffers: boolean }[]} outputs
 * @property {'passed' | 'unsupported' | 'skipped'} naga
 */

/**
 * @typedef {object} Diagnostic
 * @property {'error' | 'warning' | 'note'} severity
 * @property {string} code Its kind, such as `undeclared-name`.
 * @property {string} message
 * @property {string | null} help
 * @property {string | null} file An absolute path.
 * @property {number | null} line From 1.
 * @property {number | null} column From 1, in characters.
 * @property {string | null} frame The source line, with the place marked under it.
 */

/**
 * @typedef {object} Result
 * @property {string} text The converted text, with its includes inlined.
 * @property {Entry | null} manifest Its entry. Null for a text with no `main`, and for JS or HTML.
 * @property {Record<string, Entry>} shaders For JS or HTML, the entry of each shader that was converted in it.
 * @property {Diagnostic[]} diagnostics Warnings and notes.
 * @property {string[]} dependencies The other files that were read: includes, the other stage, the config.
 */

/** A shader was refused, or an option is wrong. */
export class ConversionError extends Error {
  name = 'ConversionError';

  /** @param {Diagnostic[]} diagnostics */
  constructor(diagnostics) {
    super(
      diagnostics
        .filter(({ severity }) => severity === 'error')
        .map(describe)
        .join('\n'),
    );
    /** All of them, warnings too. */
    this.diagnostics = diagnostics;
  }
}

/**
 * Converts a WebGL1 shader to GLSL ES 3.00 with multiview.
 * @param {string} source
 * @param {Settings & { filename?: string }} [options] `filename` gives the stage, and where to find includes, the
 *   other stage and the config file. With the name of a JS, TS or HTML file, the shaders inside `source` are converted.
 * @returns {Promise<Result>} Rejects with a {@link ConversionError} if a shader is refused.
 */
export async function convert(source, { filename = '<source>', ...settings } = {}) {
  if (typeof source !== 'string') throw new TypeError("convert() takes a shader's text as a string");
  const reply = await ask(HOST_FILE.test(filename) ? 'host' : 'shader', filename, source, settings);
  const { text, entry, shaders, diagnostics, dependencies } = reply;
  if (text === null || diagnostics.some(({ severity }) => severity === 'error')) throw new ConversionError(diagnostics);
  return { text, manifest: entry, shaders, diagnostics, dependencies };
}
