import { fileURLToPath } from 'node:url';

import multiview from 'glsl-multiview/rollup';

const packages = {
  resolveId: (id) => (id.startsWith('glsl-multiview') ? fileURLToPath(import.meta.resolve(id)) : null),
};

export default { input: 'main.js', output: { file: 'dist/rollup/main.js' }, plugins: [packages, multiview()] };
