import path from 'node:path';

import { findBinary } from './binary.js';
import { Channel, ServiceDied } from './channel.js';

/**
 * @typedef {object} Reply
 * @property {string | null} text Null when the shader was refused.
 * @property {import('./index.js').Entry | null} entry
 * @property {Record<string, import('./index.js').Entry>} shaders
 * @property {[start: number, end: number, text: string][]} edits
 * @property {import('./index.js').Diagnostic[]} diagnostics
 * @property {string[]} dependencies
 */

/** @type {{ channel: Channel, folder: string, override: string | undefined } | undefined} */
let running;
/** @type {Promise<unknown>} */
let lastRetry = Promise.resolve();

/**
 * Has the one native process convert a text, starting that process if need be.
 * @param {'shader' | 'module' | 'host'} kind A module is a shader file, perhaps wrapped in JS by a loader.
 * @param {string} file
 * @param {string} text
 * @param {import('./index.js').Settings} settings
 * @returns {Promise<Reply>}
 */
export async function ask(kind, file, text, settings) {
  const folder = process.cwd();
  const request = { kind, path: path.resolve(file), text, settings };
  const reply = /** @type {Reply} */ (await sendWithRetry(request));
  for (const diagnostic of reply.diagnostics) diagnostic.file &&= path.resolve(folder, diagnostic.file);
  reply.dependencies = [...new Set(reply.dependencies.map((dependency) => path.resolve(folder, dependency)))];
  return reply;
}

/** @param {object} request */
async function sendWithRetry(request) {
  try {
    return await channel().send(request);
  } catch (error) {
    if (!(error instanceof ServiceDied)) throw error;
    // One at a time, so that a request which ends the process does not take the others along again.
    const retry = lastRetry.then(() => channel().send(request));
    lastRetry = retry.catch(() => {});
    return retry;
  }
}

function channel() {
  // Paths and globs in the options start at the working folder, which the process inherits.
  const [folder, override] = [process.cwd(), process.env.GLSL_MULTIVIEW_BINARY];
  if (!running?.channel.isOpen || running.folder !== folder || running.override !== override) {
    running?.channel.close();
    running = { channel: new Channel(findBinary()), folder, override };
  }
  return running.channel;
}
