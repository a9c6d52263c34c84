import assert from 'node:assert/strict';
import { test } from 'node:test';
import { explainCompileLog } from '../../src/runtime/link.js';
import { VIEW_ID, declaredViews, normalizeSource, singleViewSource } from '../../src/runtime/shader.js';

const DECLARATION = `uniform highp uint ${VIEW_ID};`;
const lines = (...text) => text.join('\n');
const singleView = (source) =>
  singleViewSource(normalizeSource(source))
    .split('\n')
    .map((line) => line.replace(/\s+/g, ' ').trim());

test('a single-view variant loses the multiview lines and keeps its line numbers, whatever the line ends', () => {
  const source = [
    '#version 300 es',
    '#extension GL_OVR_multiview2 : require',
    'layout(num_views = 2) in;',
    '#define M m[gl_ViewID_OVR]',
  ];
  for (const end of ['\n', '\r\n', '\r']) {
    assert.deepEqual(singleView(source.join(end)), ['#version 300 es', DECLARATION, '', `#define M m[${VIEW_ID}]`]);
  }
});

test('minified text and the older directive', () => {
  const source = lines(
    '#version 300 es',
    '#extension GL_OVR_multiview:require',
    'layout(num_views=3)in;uint i(){return gl_ViewID_OVR;}',
  );
  assert.equal(declaredViews(source), 3);
  assert.deepEqual(singleView(source), ['#version 300 es', DECLARATION, `uint i(){return ${VIEW_ID};}`]);
});

test('the view id is declared after every #extension and outside any #if', () => {
  const source = lines(
    '#version 300 es',
    '#extension GL_OVR_multiview2 : require',
    '#if A',
    '#extension GL_X : enable',
    '#endif',
    'gl_ViewID_OVR',
  );
  assert.deepEqual(singleView(source), [
    '#version 300 es',
    '',
    '#if A',
    '#extension GL_X : enable',
    '#endif',
    DECLARATION,
    '#line 6',
    VIEW_ID,
  ]);
});

test('comments neither hide the multiview lines nor pass for them', () => {
  const source = lines(
    '#version 300 es',
    '/* a',
    '*/ #extension GL_OVR_multiview2 : require // b',
    '// layout(num_views = 4) in;',
    'gl_ViewID_OVR',
  );
  assert.equal(declaredViews(source), 1);
  assert.deepEqual(singleView(source), [
    '#version 300 es',
    '/* a',
    `*/ ${DECLARATION} // b`,
    '// layout(num_views = 4) in;',
    VIEW_ID,
  ]);
});

test('a single-view shader is its own variant', () => {
  const source = lines('#version 300 es', '#define gl_ViewID_OVR 0u', 'void main() {}');
  assert.equal(singleViewSource(source), source);
});

test('#version moves above what the app put before it', () => {
  assert.equal(
    normalizeSource('\uFEFF#define A 1\r\n  #version 300 es\r\nx'),
    lines('#version 300 es', '#define A 1', '  x'),
  );
  assert.equal(normalizeSource(lines('#version 300 es // a', 'x')), lines('#version 300 es', 'x'));
  assert.equal(normalizeSource(lines('// #version 300 es', 'x')), lines('// #version 300 es', 'x'));
});

test('a compile log gets the name and the line, also after #line', () => {
  const log = "ERROR: 0:2: 'b' : bad\nERROR: 0:40: 'c' : worse\n\0";
  const expected = lines(
    'a.frag did not compile',
    "a.frag:2: 'b' : bad",
    '  2 | b',
    "a.frag:40: 'c' : worse",
    '  40 | c',
  );
  assert.equal(explainCompileLog('a.frag', lines('a', 'b', '#line 40', 'c'), log), expected);
});
