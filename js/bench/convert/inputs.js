// The folders that the converter's benchmark runs on.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

/**
 * A shader of small functions with an `#ifdef` each. No two have one shape, so none is parsed for free.
 * @param {number} functions
 */
function longShader(functions) {
  const numbers = Array.from({ length: functions }, (_, n) => n);
  const terms = (/** @type {number} */ n) => [...n.toString(4).padStart(5, '0')].map((digit) => ` ${'+-*/'[Number(digit)]} 2.0`).join('');
  const definitions = numbers.map(
    (n) => `uniform vec4 tint${n};
vec4 layer${n}(vec2 uv) {
  vec4 sample = texture2D(map, uv${terms(n)});
#ifdef TINT_${n}
  sample *= tint${n};
#endif
  return sample + vec4(normalize(cameraPosition), 1.0);
}`,
  );
  const calls = numbers.map((n) => `  gl_FragColor += layer${n}(vUv);`);
  const top = 'precision highp float;\nuniform sampler2D map;\nuniform vec3 cameraPosition;\nvarying vec2 vUv;';
  return [top, ...definitions, 'void main() {', ...calls, '}\n'].join('\n');
}

/**
 * Fills `root`, and returns the path of each input.
 * @param {string} root
 * @param {string} shared the folder of outside shaders
 */
export function prepareInputs(root, shared) {
  const at = (/** @type {string} */ name) => path.join(root, name);
  for (const suite of ['ogles', 'deqp', 'webgl']) {
    for (const file of shadersIn(path.join(shared, 'conformance', suite))) {
      const copy = path.join(at('small'), path.relative(path.join(shared, 'conformance'), file));
      fs.mkdirSync(path.dirname(copy), { recursive: true });
      fs.writeFileSync(copy, fs.readFileSync(file));
    }
  }
  const capture = fileURLToPath(new URL('../../test/support/capture-engines.js', import.meta.url));
  execFileSync(process.execPath, [capture, at('engine'), 'three'], { timeout: 300_000 });
  fs.rmSync(path.join(at('engine'), 'truth.json'));

  // The same thousand files, once and ten times.
  const thousand = shadersIn(path.join(at('small'), 'ogles')).slice(0, 1000);
  for (const folder of ['thousand/0', ...Array.from({ length: 10 }, (_, n) => `tenThousand/${n}`)]) {
    for (const file of thousand) fs.cpSync(file, path.join(at(folder), path.relative(at('small'), file)));
  }
  fs.mkdirSync(at('short'));
  fs.mkdirSync(at('long'));
  fs.writeFileSync(at('short/a.frag'), longShader(100));
  fs.writeFileSync(at('long/a.frag'), longShader(1000));
  const examples = fileURLToPath(new URL('../../node_modules/three-116/examples/jsm', import.meta.url));
  return { examples, small: at('small'), engine: at('engine'), thousand: at('thousand'), tenThousand: at('tenThousand'), short: at('short'), long: at('long') };
}

/** @param {string} folder */
export function shadersIn(folder) {
  const names = fs.readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return names.filter((name) => /\.(vert|frag)$/.test(name)).sort().map((name) => path.join(folder, name));
}
