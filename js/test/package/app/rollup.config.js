import { fileURLToPath } from 'node:url';

import multiview from 'glsl-multiview/rollup';

const packages = {
  resolveId: (id) => (id.startsWith('glsl-multiview') ? fileURLToPath(import.meta.resolve(id)) : null),
};

export default [
  { input: 'main.js', output: { file: 'dist/rollup/main.js' }, plugins: [packages, multiview()] },
  ...['auto.js', 'in-page.js'].map((input) => ({ input, output: { file: `dist/rollup/${input}` }, plugins: [packages] })),
];
