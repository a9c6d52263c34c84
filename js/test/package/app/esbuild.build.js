import { build } from 'esbuild';
import multiview from 'glsl-multiview/esbuild';

const entryPoints = ['main.js', 'auto.js', 'in-page.js'];
const plugins = [multiview({ exclude: ['webgl1.js', 'in-page.js'] })];

await build({ entryPoints, bundle: true, minify: true, outdir: 'dist/esbuild', plugins });
