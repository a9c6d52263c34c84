// For a CommonJS config, in which `require()` should give the function itself.
const multiview = require('./vite.js').default;

module.exports = Object.assign(multiview, { default: multiview });
