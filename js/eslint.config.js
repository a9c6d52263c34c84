import js from '@eslint/js';
import globals from 'globals';

// `npm run lint` starts at the repository's root and an editor starts here, so patterns suit both.
const browserOnly = ['**/src/runtime.js', '**/src/{auto,converter,entries,headset,one-view,platform,runtime,tour,viewer,webgl1}/**'];
const webXr = { XRRigidTransform: 'readonly', XRWebGLBinding: 'readonly' };

export default [
  { ignores: ['**/target/', '**/dist/', '**/types/', '**/fixtures/'] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      'no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
  { ignores: browserOnly, languageOptions: { globals: globals.nodeBuiltin } },
  { files: ['**/*.cjs'], languageOptions: { globals: globals.node } },
  {
    // Tests and benchmarks run in Node and hand functions to a page.
    files: [...browserOnly, '**/examples/**/*.js', '**/bench/**/*.js', '**/test/**/*.js'],
    languageOptions: { globals: { ...globals.browser, ...webXr } },
  },
  { files: ['**/test/**/*.js'], languageOptions: { globals: { headset: 'readonly' } } },
  // It defines WebXR's classes.
  { files: ['**/src/headset/**'], rules: { 'no-redeclare': ['error', { builtinGlobals: false }] } },
];
