import path from 'node:path';

/**
 * `file:line:column: message`, and the help on a line of its own.
 * @param {import('./index.js').Diagnostic} diagnostic
 */
export function describe({ file, line, column, message, code, help }) {
  const place = file ? `${path.relative('', file)}:${line}:${column}: ` : '';
  const text = `${place}${message} [${code}]${help ? `\nhelp: ${help}` : ''}`;
  // File names and quoted source reach a terminal through this.
  return text.replace(/(?![\n\t])\p{Cc}/gu, '\ufffd');
}
