import { createMultiview } from './dist/runtime.js';
import { perspective, translation } from './matrix.js';
import { createScene } from './scene.js';

const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector('canvas'));
const status = /** @type {HTMLElement} */ (document.querySelector('#status'));
const stereo = /** @type {HTMLInputElement} */ (document.querySelector('#stereo'));
const twoPass = /** @type {HTMLInputElement} */ (document.querySelector('#two-pass'));
const enter = /** @type {HTMLButtonElement} */ (document.querySelector('#enter'));

/** @type {{ shaders: Record<string, import('./dist/runtime.js').ManifestEntry> }} */
const { shaders } = await (await fetch('dist/multiview.json')).json();
/** @param {string} name */
const load = async (name) => ({ name, source: await (await fetch(`dist/${name}`)).text(), manifest: shaders[name] });

const gl = /** @type {WebGL2RenderingContext} */ (canvas.getContext('webgl2', { xrCompatible: true }));
const multiview = createMultiview(gl);
const program = multiview.createProgram(await load('cube.vert'), await load('cube.frag'));
let scene = createScene(gl, multiview, program);
// The runtime restores the program. Buffers and textures are the app's to make again.
canvas.addEventListener('webglcontextrestored', () => (scene = createScene(gl, multiview, program)));

/**
 * A camera with the shape of an XRView, so that one function sets the uniforms for both.
 * @param {number} x
 */
function camera(x) {
  return {
    projectionMatrix: perspective(1),
    transform: { position: { x, y: 0, z: 0 }, inverse: { matrix: translation(-x, 0, 0) } },
  };
}
const oneCamera = [camera(0)];
const twoCameras = [camera(-0.032), camera(0.032)];

/** Fits the canvas and the cameras to the window. */
function pageViews() {
  const width = Math.round(canvas.clientWidth * devicePixelRatio);
  const height = Math.round(canvas.clientHeight * devicePixelRatio);
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const views = stereo.checked ? twoCameras : oneCamera;
  for (const { projectionMatrix } of views) perspective(width / views.length / height, 0, projectionMatrix);
  return views;
}

multiview.setAnimationLoop((time, frame) => {
  scene.update(time / 1000);
  multiview.render(frame ?? pageViews(), scene.draw);
});

function showPath() {
  multiview.twoPass = twoPass.checked;
  status.textContent = multiview.path;
}
twoPass.addEventListener('change', showPath);
showPath();

enter.disabled = !(await navigator.xr?.isSessionSupported('immersive-vr'));
enter.addEventListener('click', async () => {
  const xr = /** @type {XRSystem} */ (navigator.xr);
  await multiview.setSession(await xr.requestSession('immersive-vr'), { foveation: 0.5 });
});
