// The fastest peer: luma.gl's regex transpiler over a folder. It neither parses nor checks.
// Only its one module is loaded, which is quicker than the whole package.
const fs = require('node:fs');
const path = require('node:path');
const transpile = require('@luma.gl/shadertools/dist/es5/lib/transpile-shader').default;

/**
 * @param {string} from
 * @param {string} to
 */
function convertFolder(from, to) {
  fs.mkdirSync(to, { recursive: true });
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [path.join(from, entry.name), path.join(to, entry.name)];
    if (entry.isDirectory()) convertFolder(source, target);
    else fs.writeFileSync(target, transpile(fs.readFileSync(source, 'utf8'), 300, source.endsWith('.vert')));
  }
}

convertFolder(process.argv[2], process.argv[3]);
