// Runs `glsl-multiview compare` on pages and scripts that a test writes.
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

import { findBinary } from '../../src/node/binary.js';

export const BUTTON = '<button onclick="start()">Enter VR</button>';

/** @returns {Promise<{ code: number, said: string, json: any }>} `said` is all that it printed, on one line. */
export function compare(args, { cwd, binary = findBinary(), env } = {}) {
  const options = { cwd, env: { ...process.env, NO_COLOR: '1', ...env }, timeout: 500_000 };
  return new Promise((resolve) =>
    execFile(binary, ['compare', ...args], options, (error, stdout, stderr) => {
      const json = stdout.startsWith('{') ? JSON.parse(stdout) : null;
      resolve({ code: error ? error.code : 0, said: (stdout + stderr).replace(/[ \n]+/g, ' '), json });
    }),
  );
}

/** A folder with `site/index.html`, which loads app.js and then has `body`, and `scripts/script.js`. */
export function sandbox(t, { body = BUTTON, head = '', script = '', files = {} } = {}) {
  const cwd = fs.mkdtempSync(path.join(tmpdir(), 'compare-'));
  t.after(() => fs.rmSync(cwd, { recursive: true }));
  const all = {
    'site/index.html': `<!doctype html>${head}<script src="app.js"></script><body>${body}`,
    'site/app.js': fs.readFileSync(new URL('app.js', import.meta.url)),
    'scripts/script.js': script,
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), text);
  }
  const run = (...flags) => {
    const defaults = Object.entries({ '--script': 'scripts/script.js', '--frames': '12' });
    return compare(['site/index.html', ...flags, ...defaults.filter(([flag]) => !flags.includes(flag)).flat()], {
      cwd,
    });
  };
  return { cwd, run, judge: (...flags) => run('--format', 'json', ...flags) };
}

/** A script that runs `code` after the app has drawn each frame. It has `number`, and `paint(x, y, size)`. */
export const afterEachFrame = (code) => `{
  const request = XRSession.prototype.requestAnimationFrame;
  let number = -1;
  function paint(x, y, size) {
    gl.enable(gl.SCISSOR_TEST);
    gl.scissor(x, y, size, size);
    gl.clearColor(1, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT);
    gl.disable(gl.SCISSOR_TEST);
  }
  XRSession.prototype.requestAnimationFrame = function (callback) {
    return request.call(this, (time, frame) => { callback(time, frame); number++; ${code} });
  };
}`;
