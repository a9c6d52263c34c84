import path from 'node:path';

import { HOST_FILE, SHADER_FILE } from '../node/file-kinds.js';
import { ask } from '../node/service.js';

/**
 * The service converts one file at a time, and looks on disk for its other stage. This tells it what only the bundler
 * knows: which scripts lead to the file, and which files the build does not convert.
 * @param {import('./index.js').Setup['select']} select
 * @param {import('../node/index.js').Settings} settings
 */
export function createConverter(select, settings) {
  /** @type {Map<string, Set<string>>} */
  const importers = new Map();
  /** @type {Set<string>} */
  const unconverted = new Set();
  const mayBeStage = (/** @type {string} */ file) => HOST_FILE.test(file) || SHADER_FILE.test(file);

  /**
   * @param {'module' | 'host'} kind
   * @param {string} file
   * @param {string} text
   * @returns {Promise<import('../node/service.js').Reply>}
   */
  return async function convert(kind, file, text) {
    const known = { importers: [...(importers.get(path.resolve(file)) ?? [])], unconverted: [...unconverted] };
    const reply = await ask(kind, file, text, { ...settings, ...known });
    const stages = reply.dependencies.filter(mayBeStage);
    // Patterns may be regular expressions, so only this side can match them.
    const unwanted = stages.filter((other) => !select(other) && !known.unconverted.includes(other));
    for (const other of unwanted) unconverted.add(other);
    if (unwanted.length > 0) return convert(kind, file, text);
    // A bundler reads a script before what that imports.
    for (const other of kind === 'host' ? stages : [])
      importers.set(other, (importers.get(other) ?? new Set()).add(path.resolve(file)));
    return reply;
  };
}
