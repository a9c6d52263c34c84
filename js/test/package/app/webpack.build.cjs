const multiview = require('glsl-multiview/webpack');
const webpack = require('webpack');

const output = { path: require('node:path').resolve('dist/webpack') };

webpack({ mode: 'production', entry: './main.js', output, plugins: [multiview()] }, (error, stats) => {
  if (error || stats.hasErrors()) throw error ?? new Error(stats.toString());
});
