import { build } from 'esbuild';
import multiview from 'glsl-multiview/esbuild';

await build({ entryPoints: ['main.js'], bundle: true, minify: true, outdir: 'dist/esbuild', plugins: [multiview()] });
