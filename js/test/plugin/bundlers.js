// Each function bundles `main.js` of a folder into one ES module. It gives the code, the warnings and the watched
// files, or throws what the bundler reported.
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';

import * as esbuildApi from 'esbuild';
import { rollup as rollupApi } from 'rollup';
import * as viteApi from 'vite';
import webpackApi from 'webpack';

import esbuildPlugin from 'glsl-multiview/esbuild';
import rollupPlugin from 'glsl-multiview/rollup';
import vitePlugin from 'glsl-multiview/vite';
import webpackPlugin from 'glsl-multiview/webpack';

export async function vite(root, options, { plugins = [], ...build } = {}) {
  const warnings = [];
  const customLogger = { ...viteApi.createLogger('silent'), warn: (message) => warnings.push(message) };
  const [{ output }] = await viteApi.build({
    root,
    configFile: false,
    logLevel: 'warn',
    customLogger,
    plugins: [vitePlugin(options), ...plugins],
    build: { write: false, minify: false, lib: { entry: 'main.js', formats: ['es'], fileName: 'main' }, ...build },
  });
  return { code: output[0].code, warnings };
}

export async function rollup(root, options, { plugins = [] } = {}) {
  const warnings = [];
  const bundle = await rollupApi({
    input: path.join(root, 'main.js'),
    plugins: [rollupPlugin(options), ...plugins],
    onwarn: ({ message }) => warnings.push(message),
  });
  const [{ code, map }] = (await bundle.generate({ format: 'es', sourcemap: true })).output;
  return { code, map, warnings, watched: bundle.watchFiles };
}

export async function webpack(root, options, { rules = [] } = {}) {
  const stats = await promisify(webpackApi)({
    mode: 'none',
    context: root,
    entry: './main.js',
    experiments: { outputModule: true },
    output: { path: path.join(root, 'dist'), filename: 'main.js', library: { type: 'module' } },
    module: { rules },
    plugins: [webpackPlugin(options)],
  });
  const { errors, warnings, fileDependencies } = stats.compilation;
  if (errors.length > 0) throw errors[0];
  const code = fs.readFileSync(path.join(root, 'dist/main.js'), 'utf8');
  return { code, warnings: warnings.map(({ message }) => message), watched: [...fileDependencies] };
}

export async function esbuild(root, options, more = {}) {
  const { outputFiles, warnings } = await esbuildApi.build({
    absWorkingDir: root,
    entryPoints: ['main.js'],
    bundle: true,
    format: 'esm',
    write: false,
    logLevel: 'silent',
    plugins: [esbuildPlugin(options)],
    ...more,
  });
  return { code: outputFiles[0].text, warnings: warnings.map(({ text }) => text) };
}
