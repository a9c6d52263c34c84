export const VERSION = '#version 300 es';
/** The uniform that stands for `gl_ViewID_OVR` in a single-view variant. */
export const VIEW_ID = 'glslMultiviewViewId';

const NUM_VIEWS = /\blayout\s*\(\s*num_views\s*=\s*(\w+)\s*\)\s*in\s*;/g;
const MULTIVIEW_DIRECTIVE = /^[ \t]*#[ \t]*extension[ \t]+GL_OVR_multiview2?[ \t]*:[ \t]*\w+/gm;

/**
 * Gives a shader LF line ends, and moves `#version` above whatever the app put before it, as
 * `defines + source` was fine in WebGL1. The lines below keep their numbers.
 * @param {string} source
 */
export function normalizeSource(source) {
  const text = source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
  const version = /#\s*version\s+300\s+es\s*?\n/.exec(blankComments(text));
  if (!version) return text;
  // A comment may open on its line and close on a later one, so only the directive moves.
  const rest = text.slice(version.index).replace(/^.*?es[ \t]*(\/\/.*)?\n?/, '');
  return `${VERSION}\n${text.slice(0, version.index)}${rest}`;
}

/**
 * How many views a vertex shader declares: 1 without the layout, and NaN if a macro says.
 * @param {string} source
 */
export function declaredViews(source) {
  const [layout] = blankComments(source).matchAll(NUM_VIEWS);
  return layout ? parseInt(layout[1]) : 1;
}

/**
 * The same shader without multiview, with the same line numbers. The view id becomes a uniform and
 * not a constant, so that a shader that reads it for its own ends is still right in two passes.
 * @param {string} source
 * @param {readonly { views: readonly string[] }[]} [perView] The split uniforms, of which it keeps one copy.
 */
export function singleViewSource(source, perView = []) {
  if (blankComments(source).search(MULTIVIEW_DIRECTIVE) < 0) return source;
  const text = perView.reduce(keepFirstCopy, blankMatches(source, NUM_VIEWS)).replace(/\bgl_ViewID_OVR\b/g, VIEW_ID);
  const at = endOfExtensions(blankComments(text));
  const [head, tail] = [blankMatches(text.slice(0, at), MULTIVIEW_DIRECTIVE), text.slice(at)];
  const declaration = `uniform highp uint ${VIEW_ID};`;
  const lines = blankComments(head).split('\n');
  const lastLineIsFree = !lines[lines.length - 1].trim();
  return head + (lastLineIsFree ? declaration : `\n${declaration}\n#line ${lines.length + 1}`) + tail;
}

/**
 * Makes a shader read only the first copy of a split uniform, and not the view id to choose it. What is
 * never read takes no room, so this variant fits wherever the original did.
 * @param {string} source
 * @param {{ views: readonly string[] }} uniform
 */
function keepFirstCopy(source, { views }) {
  const [first, second] = views;
  const array = /^(\w+)\[/.exec(first)?.[1];
  /** @type {[string, string][]} */
  const edits = array
    ? [
        // `uniform mat4 m[2];` or `} m[2];`, then `m[gl_ViewID_OVR]` or `: texture(m[1]`
        [`${views.length}(?=]\\s*[;,])(?<=(uniform[^;]*|}\\s*)\\b${array}\\[.)`, '1'],
        [`(?<=\\b${array}\\[)gl_ViewID_OVR|(?<=[?:] ?texture\\w*\\(${array}\\[)\\d`, '0'],
      ]
    : [
        // `rightM` outside its declaration, then the test in `… ? leftM` or `if (…) m = leftM`
        [`\\b${second}\\b(?<!uniform[^;]*)`, first],
        [`gl_ViewID_OVR ?== ?0u(?=( ?\\?|\\) ?\\w+ ?=) ?${first}\\b)`, 'true'],
      ];
  return edits.reduce((text, [pattern, replacement]) => text.replace(RegExp(pattern, 'g'), replacement), source);
}

/**
 * Where a declaration may first stand: after the last `#extension`, and outside any `#if`.
 * @param {string} code Without comments.
 */
function endOfExtensions(code) {
  let [depth, end, waiting] = [0, 0, false];
  for (const line of code.matchAll(/^[ \t]*#[ \t]*(\w+).*/gm)) {
    const directive = line[1];
    if (directive.startsWith('if')) depth++;
    if (directive === 'endif') depth--;
    waiting ||= directive === 'extension';
    if (waiting && depth === 0) [end, waiting] = [line.index + line[0].trimEnd().length, false];
  }
  return end;
}

/** @param {string} text */
function blank(text) {
  return text.replace(/[^\n]/g, ' ');
}

/** @param {string} source */
function blankComments(source) {
  return source.replace(/\/\/.*|\/\*[^]*?(\*\/|$)/g, blank);
}

/**
 * Overwrites with spaces each match that is not in a comment.
 * @param {string} source
 * @param {RegExp} pattern
 */
function blankMatches(source, pattern) {
  let text = source;
  for (const match of blankComments(source).matchAll(pattern)) {
    // What comes before the first word may be the end of a comment.
    const start = match.index + match[0].search(/\S/);
    const end = match.index + match[0].length;
    text = text.slice(0, start) + blank(match[0].trimStart()) + text.slice(end);
  }
  return text;
}
