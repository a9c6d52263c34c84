import fs from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';

export const VERTEX = `uniform mat4 projectionMatrix;
attribute vec4 position;
void main() {
  gl_Position = projectionMatrix * position;
}
`;

export const FRAGMENT = `precision mediump float;
void main() {
  gl_FragColor = vec4(1.0);
}
`;

/** Writes files, given by relative path, into a folder. */
export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

/** A folder with these files, which is removed after the test. */
export function scratch(t, files = {}) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), 'glsl-multiview é ')));
  t.after(() => fs.rmSync(folder, { recursive: true, force: true }));
  return write(folder, files);
}
