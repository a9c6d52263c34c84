// Times the converter beside its peers, as whole processes. See docs/performance.md.
import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

import { prepareInputs, shadersIn } from './inputs.js';

const ROUNDS = 21;
const here = (/** @type {string} */ name) => fileURLToPath(new URL(name, import.meta.url));
const { GLSL_MULTIVIEW_BINARY: binary, GLSL_MULTIVIEW_SHARED: shared, GLSL_MULTIVIEW_BASELINE: baseline } = process.env;
if (!binary || !shared) throw new Error('set GLSL_MULTIVIEW_BINARY and GLSL_MULTIVIEW_SHARED, or run scripts/bench');

// With this set, Node spends 50 ms reading certificates before it runs anything.
delete process.env.NODE_EXTRA_CA_CERTS;

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'glsl-multiview-bench-'));
process.on('exit', () => fs.rmSync(root, { recursive: true, force: true }));
const inputs = prepareInputs(root, shared);
const out = path.join(root, 'out');

const convert = (/** @type {string} */ input, /** @type {string[]} */ ...flags) => [binary, 'convert', input, '--out', out, ...flags];
const regex = (/** @type {string} */ input) => [process.execPath, here('regex-peer.cjs'), input, out];
/** @type {Record<string, string[]>} */
const commands = {
  'small: convert': convert(inputs.small),
  'small: convert, one thread': convert(inputs.small, '--jobs', '1'),
  'small: convert, two threads': convert(inputs.small, '--jobs', '2'),
  'small: convert --no-validate': convert(inputs.small, '--no-validate'),
  'small: regex script': regex(inputs.small),
  'small: cp -r': ['cp', '-r', inputs.small, out],
  'engine: convert': convert(inputs.engine),
  'engine: convert, one thread': convert(inputs.engine, '--jobs', '1'),
  'engine: convert, two threads': convert(inputs.engine, '--jobs', '2'),
  'engine: convert --no-validate': convert(inputs.engine, '--no-validate'),
  'engine: regex script': regex(inputs.engine),
  'engine: glslangValidator': ['glslangValidator', ...shadersIn(inputs.engine)],
  'engine: cp -r': ['cp', '-r', inputs.engine, out],
  'examples: convert --inline': convert(inputs.examples, '--inline'),
  ...(baseline && { 'examples: baseline': [baseline, ...convert(inputs.examples, '--inline').slice(1)] }),
  'one small file': convert(here('../../../fixtures/cube.vert')),
  'Node starting': [process.execPath, '-e', ''],
  '1,000 files': convert(inputs.thousand),
  '10,000 files': convert(inputs.tenThousand),
  'a 20 KB shader': convert(inputs.short),
  'a 200 KB shader': convert(inputs.long),
};
/** What is timed, against what, and the most that their ratio may be. @type {[string, string, number][]} */
const targets = [
  ['small: convert', 'small: regex script', 1],
  ['engine: convert', 'engine: glslangValidator', 1],
  ['engine: convert --no-validate', 'engine: regex script', 2],
  ['small: convert, two threads', 'small: convert, one thread', 1 / 1.6],
  ['engine: convert, two threads', 'engine: convert, one thread', 1 / 1.6],
  ['one small file', 'Node starting', 0.2],
  ['10,000 files', '1,000 files', 12],
  ['a 200 KB shader', 'a 20 KB shader', 12],
];
if (baseline) targets.push(['examples: convert --inline', 'examples: baseline', 1]);

const quoted = (/** @type {string[]} */ command) => command.map((word) => `'${word.replaceAll("'", `'\\''`)}'`).join(' ');
// A few conformance shaders are refused, and so are those that three.js completes. That is exit 1.
const withRefusals = [inputs.small, inputs.thousand, inputs.tenThousand, inputs.examples];

/** Runs each command once, into an empty folder. hyperfine times them, since Node takes milliseconds to spawn one. */
function round() {
  const [report, all] = [path.join(root, 'round.json'), Object.entries(commands)];
  const flags = ['--shell=none', '--runs=1', '--ignore-failure', '--output=pipe', '--export-json', report];
  execFileSync('hyperfine', [...flags, '--prepare', quoted(['rm', '-rf', out]), ...all.map(([, command]) => quoted(command))], { stdio: 'pipe' });
  /** @type {{ mean: number, exit_codes: number[] }[]} */
  const results = JSON.parse(fs.readFileSync(report, 'utf8')).results;
  return all.map(([name, command], at) => {
    const [exitCode] = results[at].exit_codes;
    if (exitCode !== Number(command[1] === 'convert' && withRefusals.includes(command[2]))) throw new Error(`${name}: exit ${exitCode}`);
    return results[at].mean * 1000;
  });
}

// Each round runs every command, so that a busy moment costs all alike. The first round warms the caches.
const rounds = Array.from({ length: ROUNDS + 1 }, round).slice(1);
const medians = new Map(Object.keys(commands).map((name, at) => [name, rounds.map((times) => times[at]).sort((a, b) => a - b)[ROUNDS >> 1]]));
fs.rmSync(out, { recursive: true, force: true });
const { stderr } = spawnSync('time', ['-f', '%M', ...commands['10,000 files']], { encoding: 'utf8' });
const peakMegabytes = Number(stderr.trim().split('\n').at(-1)) / 1024;

console.log(`${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.version}; the median of ${ROUNDS} runs`);
for (const name of /** @type {const} */ (['small', 'engine'])) {
  const files = shadersIn(inputs[name]);
  console.log(`${name}: ${files.length} files, ${(files.reduce((sum, file) => sum + fs.statSync(file).size, 0) / 1e6).toFixed(1)} MB`);
}
console.log('\n| Command | ms |\n|---|--:|');
medians.forEach((milliseconds, name) => console.log(`| ${name} | ${milliseconds.toFixed(milliseconds < 20 ? 1 : 0)} |`));
console.log('\n| This | against | Ratio | Target |\n|---|---|--:|--:|');
for (const [ours, theirs, most] of targets) {
  const ratio = Number(medians.get(ours)) / Number(medians.get(theirs));
  console.log(`| ${ours} | ${theirs} | ${ratio.toFixed(2)} | ${most}${ratio > most ? ', missed' : ''} |`);
}
console.log(`\nPeak memory for 10,000 files: ${peakMegabytes.toFixed(0)} MB (target 200)`);
