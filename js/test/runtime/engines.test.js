import assert from 'node:assert/strict';
import { test } from 'node:test';
import { captureEngine } from '../support/capture-engines.js';

test('the capture of three.js tells the uniforms that follow the camera from the rest', async () => {
  const programs = await captureEngine('three');
  const named = (name) => programs.find((program) => program.name === name);
  assert.ok(programs.length >= 40, `${programs.length} programs`);
  assert.deepEqual(named('basic').perView, ['modelViewMatrix', 'projectionMatrix']);
  assert.deepEqual(named('basic').shared, ['diffuse', 'opacity', 'toneMappingExposure']);
  assert.ok(named('phong-point').perView.includes('pointLights'));
  assert.deepEqual(
    programs.filter(({ shadowPass }) => shadowPass).map(({ perView }) => perView),
    [[], [], [], []],
  );
  assert.deepEqual(
    programs.flatMap(({ unstable }) => unstable),
    [],
  );
});
