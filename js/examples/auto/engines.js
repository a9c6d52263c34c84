// Copies the engines that the examples load into dist/: node examples/auto/engines.js
//
// They are too big to be dev dependencies, so they come from the npm registry on first use.
import fs from 'node:fs';
import path from 'node:path';

import { npmPackage } from '../../test/support/npm-package.js';

const ENGINES = {
  'aframe.js': ['aframe@1.8.0', 'dist/aframe-v1.8.0.min.js'],
  'babylon.js': ['babylonjs@9.35.0', 'babylon.js'],
  'playcanvas.js': ['playcanvas@2.24.3', 'build/playcanvas.min.js'],
};

const dist = path.join(import.meta.dirname, 'dist');
fs.mkdirSync(dist, { recursive: true });
for (const [name, [spec, file]] of Object.entries(ENGINES))
  fs.copyFileSync(path.join(npmPackage(spec), file), path.join(dist, name));
