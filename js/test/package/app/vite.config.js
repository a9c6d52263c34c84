import multiview from 'glsl-multiview/vite';

export default {
  base: './',
  plugins: [multiview({ exclude: ['webgl1.js', 'in-page.js'] })],
  build: { outDir: 'dist/vite', rollupOptions: { input: ['index.html', 'demo.html', 'auto.html', 'in-page.html'] } },
};
