import assert from 'node:assert/strict';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { convertFolder } from '../support/convert.js';
import { browserSuite } from './browser-suite.js';

const SHARED = process.env.GLSL_MULTIVIEW_SHARED;

/** Runs in the page. Links each pair in WebGL1 and both ways in the runtime, and lists what differs. */
function compareWithWebGL1({ EYES, createCanvas, createMultiview, linkOriginal, thrown }, _, pairs) {
  const old = createCanvas().getContext('webgl');
  for (const name of old.getSupportedExtensions()) old.getExtension(name);
  const gl = createCanvas().getContext('webgl2');
  const multiview = createMultiview(gl);
  const names = (context, program, count, get) =>
    Array.from({ length: context.getProgramParameter(program, count) }, (_, i) => context[get](program, i)).map(
      ({ name, size, type }) => `${name} ${size} ${type}`,
    );
  const reflect = (context, program) =>
    [
      ...names(context, program, gl.ACTIVE_UNIFORMS, 'getActiveUniform'),
      ...names(context, program, gl.ACTIVE_ATTRIBUTES, 'getActiveAttrib'),
    ].sort();

  return pairs.flatMap(([vertex, fragment]) => {
    const problem = thrown(() => {
      const program = multiview.createProgram(vertex, fragment);
      multiview.render([EYES[0]], () => gl.useProgram(program));
      const [before, after] = [reflect(old, linkOriginal(old, vertex, fragment)), reflect(gl, program)];
      gl.deleteProgram(program);
      if (before.join() !== after.join()) throw new Error(`${before} became ${after}`);
    });
    return problem ? `${vertex.name}: ${problem}` : [];
  });
}

describe('the outside test shaders', { skip: !SHARED && 'needs GLSL_MULTIVIEW_SHARED' }, () => {
  const inPage = browserSuite();

  for (const style of ['named', 'array']) {
    test(`each case has a single-view variant and shows its original names, with ${style} uniforms`, async () => {
      const flags = style === 'array' ? ['--uniform-style', style] : [];
      const shaders = await convertFolder(join(SHARED, 'cases'), flags);
      const pairs = Object.keys(shaders)
        .filter((name) => name.endsWith('.vert'))
        .map((name) => [shaders[name], shaders[name.replace(/vert$/, 'frag')]]);
      assert.ok(pairs.length > 20);
      assert.deepEqual(await inPage(compareWithWebGL1, { data: pairs }), []);
    });
  }
});
