const multiview = require('glsl-multiview/webpack');
const webpack = require('webpack');

const entry = { main: './main.js', auto: './auto.js', 'in-page': './in-page.js' };
const output = { path: require('node:path').resolve('dist/webpack') };
const plugins = [multiview({ exclude: ['webgl1.js', 'in-page.js'] })];

webpack({ mode: 'production', entry, output, plugins }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
});
