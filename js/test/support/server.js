// Serves folders on loopback, which is a secure context and so has WebXR.
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

export const PACKAGE_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** @type {Record<string, string>} */
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.mjs': 'text/javascript',
};
// An isolated page gets a finer `performance.now()`.
const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

/**
 * `/blank.html` is an empty page, and a path that ends in `/` means its `index.html`.
 * @param {Record<string, string>} [mounts] Folders by URL prefix, such as `{ '/': a, '/dist/': b }`.
 * @returns {Promise<{ url: string, close: () => Promise<void> }>} `url` has no final slash.
 */
export async function serve(mounts = { '/': PACKAGE_ROOT }) {
  const prefixes = Object.keys(mounts).sort((a, b) => b.length - a.length);
  /** @param {string} path */
  async function read(path) {
    if (path === '/blank.html') return '<!doctype html><title>blank</title><body></body>';
    const prefix = prefixes.find((candidate) => path.startsWith(candidate)) ?? '';
    return readFile(join(mounts[prefix], path.slice(prefix.length)));
  }
  const server = createServer(async (request, response) => {
    try {
      const decoded = decodeURIComponent(String(request.url).split('?')[0]).replaceAll('\\', '/');
      const path = posix.join('/', decoded).replace(/\/$/, '/index.html');
      const body = await read(path);
      response.writeHead(200, { 'content-type': TYPES[extname(path)] ?? 'text/plain', ...ISOLATION }).end(body);
    } catch {
      response.writeHead(404).end();
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${/** @type {import('node:net').AddressInfo} */ (server.address()).port}`,
    async close() {
      server.close();
      server.closeAllConnections();
      await once(server, 'close');
    },
  };
}
