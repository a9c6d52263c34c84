import path from 'node:path';

import { HOST_FILE, SHADER_FILE } from '../node/file-kinds.js';
import { slashed } from './selection.js';

const CONFIG_FILE = 'glsl-multiview.toml';

const isScript = (/** @type {string} */ file) => HOST_FILE.test(file);

/**
 * Reloads in the cases that Vite's module graph cannot see: it learns a module's dependencies only from a
 * transform that succeeds, has none for pages, and none on files that do not exist yet.
 *
 * Scripts are kept out of that graph too. Vite takes a dependency for an import, so a shader that depends on the
 * script that imports it would close a cycle, and an edit that only leads round a cycle reloads nothing.
 */
export function createReloader() {
  /** @type {Map<string, import('../node/service.js').Reply>} */
  const replies = new Map();
  /** @type {import('vite').ViteDevServer | undefined} */
  let running;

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
      if (!running) return reply;
      replies.set(path.resolve(file), reply);
      running.watcher.add(reply.dependencies.filter(isScript));
      return { ...reply, dependencies: reply.dependencies.filter((other) => !isScript(other)) };
    },
    /** @param {import('vite').ViteDevServer} server */
    configureServer(server) {
      running = server;
      server.watcher.on('all', (event, name) => {
        const changed = path.resolve(name);
        const stale = [...replies].filter(([file, reply]) => isStale(file, reply, event, changed));
        for (const [file] of stale) {
          replies.delete(file);
          server.moduleGraph.onFileChange(slashed(file));
        }
        if (stale.length > 0) server.ws.send({ type: 'full-reload' });
        if (!isScript(changed)) return;
        for (const [file, { dependencies }] of replies) {
          if (file === changed || !dependencies.includes(changed)) continue;
          server.moduleGraph.getModulesByFile(slashed(file))?.forEach((module) => server.reloadModule(module));
        }
      });
    },
  };
}
