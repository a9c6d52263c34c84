import multiview from 'glsl-multiview/vite';

export default {
  base: './',
  plugins: [multiview()],
  build: { outDir: 'dist/vite', rollupOptions: { input: ['index.html', 'demo.html', 'auto.html', 'in-page.html'] } },
};
