import path from 'node:path';

import { SHADER_FILE } from '../node/file-kinds.js';

const CONFIG_FILE = 'glsl-multiview.toml';

/**
 * Reloads in the cases that Vite's module graph cannot see: it learns a module's dependencies only from a
 * transform that succeeds, has none for pages, and none on files that do not exist yet.
 */
export function createReloader() {
  /** @type {Map<string, import('../node/service.js').Reply>} */
  const replies = new Map();
  let isServing = false;

  /**
   * @param {string} file
   * @param {import('../node/service.js').Reply} reply
   * @param {string} event
   * @param {string} changed
   */
  function isStale(file, { dependencies, diagnostics }, event, changed) {
    const isConfig = path.basename(changed) === CONFIG_FILE;
    const mayMatter = isConfig || SHADER_FILE.test(changed) || dependencies.includes(changed);
    if (!mayMatter || changed === file) return false;
    if (diagnostics.some(({ severity }) => severity === 'error')) return true;
    if (/\.html?$/i.test(file) && dependencies.includes(changed)) return true;
    return event === 'add' && (isConfig || path.dirname(changed) === path.dirname(file));
  }

  return {
    /** @type {import('./index.js').Setup['onReply']} */
    onReply(file, reply) {
      if (isServing) replies.set(path.resolve(file), reply);
    },
    /** @param {import('vite').ViteDevServer} server */
    configureServer(server) {
      isServing = true;
      server.watcher.on('all', (event, changed) => {
        const stale = [...replies].filter(([file, reply]) => isStale(file, reply, event, path.resolve(changed)));
        for (const [file] of stale) {
          replies.delete(file);
          server.moduleGraph.onFileChange(file.replaceAll(path.sep, '/'));
        }
        if (stale.length > 0) server.ws.send({ type: 'full-reload' });
      });
    },
  };
}
