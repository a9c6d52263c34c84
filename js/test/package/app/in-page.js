import { loadConverter } from 'glsl-multiview/browser';

loadConverter().then((converter) => {
  const { manifest } = converter.convert('uniform mat4 mvp; attribute vec4 p; void main() { gl_Position = mvp * p; }');
  document.title = manifest.perView[0].views.join();
});
