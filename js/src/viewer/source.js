// The little that the viewer reads from shader text. All else comes from reflection.

/** @import { Job, Stage } from './job.js' */

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
const VERSION_LINE = /^\s*#[ \t]*version\b.*(?:\r\n?|\n)/;

/**
 * Blanks comments, and keeps every offset.
 * @param {string} text
 */
function withoutComments(text) {
  return text.replace(COMMENT, (comment) => ' '.repeat(comment.length));
}

/**
 * The text as a host compiles it: with its macros below the `#version` line.
 * @param {Stage} stage
 * @param {'original' | 'converted'} side
 */
export function withDefines(stage, side) {
  const text = stage[side];
  if (stage.defines.length === 0) return text;
  const at = VERSION_LINE.exec(withoutComments(text))?.[0].length ?? 0;
  const lines = stage.defines.map(([name, value]) => `#define ${name} ${value}\n`);
  return text.slice(0, at) + lines.join('') + text.slice(at);
}

/** @param {string[] | null} statements */
function wordsOf(statements) {
  return new Set(statements?.join(' ').match(/\w+/g));
}

/** @typedef {ReturnType<typeof readHints>} Hints */

/**
 * What the original pair expects of its host.
 * @param {Job} job
 */
export function readHints(job) {
  const vertex = withoutComments(job.vertex.original);
  const fragment = withoutComments(job.fragment.original);
  const isEs300 = /\b300\b/.test(VERSION_LINE.exec(vertex)?.[0] ?? '');
  return {
    isEs300,
    isMultiview: isEs300 && /\blayout\s*\(\s*num_views\b/.test(vertex),
    hasDrawBuffers: isEs300 || /\bGL_EXT_draw_buffers\b/.test(fragment),
    readsPointCoord: /\bgl_PointCoord\b/.test(fragment),
    computesPointSize: /\bgl_PointSize\b(?!\s*=\s*[\d.]+\s*;)/.test(vertex),
    hasBranches: /#[ \t]*if/.test(vertex),
    words: { vertex: wordsOf([vertex]), fragment: wordsOf([fragment]) },
    positionWords: wordsOf(vertex.match(/\bgl_Position\b[^;]*/g)),
    pointSizeWords: wordsOf(vertex.match(/\bgl_PointSize\b[^;]*/g)),
  };
}
