// Scores the per-eye analysis on the programs that an engine links. The truth is the uniforms whose
// values change when only the camera moves. Usage: score-engine.js ENGINE...
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

import { captureEngine } from './capture-engines.js';

function convert(programs) {
  const binary = process.env.GLSL_MULTIVIEW_BINARY;
  if (!binary) throw new Error('Set GLSL_MULTIVIEW_BINARY to the glsl-multiview binary.');
  const folder = mkdtempSync(join(tmpdir(), 'glsl-multiview-engine-'));
  try {
    for (const { name, vertex, fragment } of programs) {
      writeFileSync(join(folder, `${name}.vert`), vertex);
      writeFileSync(join(folder, `${name}.frag`), fragment);
    }
    execFileSync(binary, ['convert', folder, '--out', join(folder, 'out')], { stdio: 'pipe' });
    return JSON.parse(readFileSync(join(folder, 'out/multiview.json'), 'utf8')).shaders;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Each list holds `program: uniform`. Shadow passes are left out: nothing in them follows the camera. */
export async function scoreEngine(engine) {
  const programs = (await captureEngine(engine)).filter((program) => !program.shadowPass);
  const entries = convert(programs);
  const score = { programs: programs.length, split: [], warned: [], missed: [], leftAlone: [], falseWarnings: [], needlessSplits: [] };
  for (const { name, perView, shared } of programs) {
    const pair = [entries[`${name}.vert`], entries[`${name}.frag`]];
    const file = (uniform, ifSplit, ifWarned, otherwise) => {
      const isSplit = pair.some((entry) => entry.perView.some((found) => found.name === uniform));
      const isWarned = pair.some((entry) => entry.maybePerView.includes(uniform));
      (isSplit ? ifSplit : isWarned ? ifWarned : otherwise).push(`${name}: ${uniform}`);
    };
    perView.forEach((uniform) => file(uniform, score.split, score.warned, score.missed));
    shared.forEach((uniform) => file(uniform, score.needlessSplits, score.falseWarnings, score.leftAlone));
  }
  return { ...score, nagaPassed: Object.values(entries).filter((entry) => entry.naga === 'passed').length };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const engine of process.argv.slice(2)) {
    const score = await scoreEngine(engine);
    console.log(engine, { ...score, split: score.split.length, warned: score.warned.length, leftAlone: score.leftAlone.length });
  }
}
