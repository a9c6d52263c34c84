/* global BABYLON */
import { checker } from '../page/scene.js';

export default async function draw(canvas) {
  const { Constants, MeshBuilder, RawTexture, Vector3 } = BABYLON;
  const engine = new BABYLON.Engine(canvas, false, { disableWebGL2Support: true });
  const scene = new BABYLON.Scene(engine);
  const camera = new BABYLON.ArcRotateCamera('camera', -1.4, 1.1, 7, Vector3.Zero(), scene);
  const sun = new BABYLON.DirectionalLight('sun', new Vector3(-1, -3, 1), scene);
  sun.position.set(2, 6, -2);
  new BABYLON.HemisphericLight('sky', Vector3.Up(), scene).intensity = 0.4;
  const shadows = Object.assign(new BABYLON.ShadowGenerator(128, sun), { useBlurExponentialShadowMap: true });

  const { data } = checker().getContext('2d').getImageData(0, 0, 32, 32);
  const map = RawTexture.CreateRGBATexture(new Uint8Array(data), 32, 32, scene);
  const faces = Array(6).fill(Float32Array.from(data, (value) => value / 200));
  const [RGBA, FLOAT] = [Constants.TEXTUREFORMAT_RGBA, Constants.TEXTURETYPE_FLOAT];
  const reflectionTexture = new BABYLON.RawCubeTexture(scene, faces, 32, RGBA, FLOAT, true);

  const ground = MeshBuilder.CreateGround('ground', { width: 8, height: 8 }, scene);
  ground.material = Object.assign(new BABYLON.StandardMaterial('ground', scene), { diffuseTexture: map });
  ground.receiveShadows = true;
  const ball = MeshBuilder.CreateSphere('ball', { diameter: 1.5, segments: 8 }, scene);
  const surface = { reflectionTexture, bumpTexture: map, metallic: 0.7, roughness: 0.4 };
  ball.material = Object.assign(new BABYLON.PBRMaterial('ball', scene), surface);
  [ball, ball.createInstance('left'), ball.createInstance('right')].forEach((mesh, index) => {
    mesh.position.set([0, -2, 2][index], 1, 0);
    shadows.addShadowCaster(mesh);
  });

  const pipeline = new BABYLON.DefaultRenderingPipeline('effects', true, scene, [camera]);
  Object.assign(pipeline, { bloomEnabled: true, bloomThreshold: 0.5, bloomKernel: 8, fxaaEnabled: true });
  scene.enableGeometryBufferRenderer();
  await scene.whenReadyAsync();
  for (let frame = 0; frame < 6; frame++) {
    await new Promise((later) => setTimeout(later, 50));
    scene.render();
  }
  return canvas;
}
