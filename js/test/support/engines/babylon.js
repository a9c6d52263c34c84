// Scenes for Babylon.js 4, with WebGL2 turned off.
import { picture } from './recorder.js';

const B = globalThis.BABYLON;
const url = () => picture().toDataURL();
const texture = (scene) => new B.Texture(url(), scene);
const cubeMap = (scene) => B.CubeTexture.CreateFromImages(Array.from({ length: 6 }, url), scene);
const position = () => new B.Vector3(2, 4, 3);
const direction = () => new B.Vector3(-0.4, -0.7, -0.6);

const LIGHTS = {
  hemisphere: (scene) => new B.HemisphericLight('hemisphere', B.Vector3.Up(), scene),
  directional: (scene) => new B.DirectionalLight('directional', direction(), scene),
  point: (scene) => new B.PointLight('point', position(), scene),
  spot: (scene) => new B.SpotLight('spot', position(), direction(), 1, 2, scene),
};

/** Each changes a scene that holds one sphere. */
const FEATURES = {
  plain() {},
  lights: ({ scene }) => ['directional', 'point', 'spot'].forEach((kind) => LIGHTS[kind](scene)),
  bump: ({ scene, material }) =>
    Object.assign(material, { bumpTexture: texture(scene), useParallax: true, emissiveTexture: texture(scene) }),
  reflection: ({ scene, material }) => (material.reflectionTexture = cubeMap(scene)),
  spherical({ scene, material }) {
    material.reflectionTexture = Object.assign(texture(scene), { coordinatesMode: B.Texture.SPHERICAL_MODE });
  },
  refraction: ({ scene, material }) => (material.refractionTexture = cubeMap(scene)),
  fog: ({ scene }) => (scene.fogMode = B.Scene.FOGMODE_EXP2),
  clipped: ({ scene }) => (scene.clipPlane = new B.Plane(0.6, 0.8, 0, -0.2)),
  instanced: ({ mesh }) => mesh.createInstance('copy'),
  'logarithmic-depth': ({ material }) => (material.useLogarithmicDepth = true),
  skinned({ scene, mesh }) {
    mesh.skeleton = new B.Skeleton('skeleton', 'skeleton', scene);
    new B.Bone('bone', mesh.skeleton, null, B.Matrix.Identity());
    mesh.setVerticesData('matricesIndices', new Float32Array(mesh.getTotalVertices() * 4));
    mesh.setVerticesData('matricesWeights', new Float32Array(mesh.getTotalVertices() * 4).fill(0.25));
  },
  morphed({ mesh }) {
    mesh.morphTargetManager = new B.MorphTargetManager();
    mesh.morphTargetManager.addTarget(B.MorphTarget.FromMesh(mesh, 'target', 0.5));
  },
  shadows({ scene, mesh }) {
    for (const kind of ['directional', 'point']) new B.ShadowGenerator(32, LIGHTS[kind](scene)).addShadowCaster(mesh);
    mesh.receiveShadows = true;
  },
};

const EXTRAS = {
  skybox: ({ scene }) => scene.createDefaultSkybox(cubeMap(scene), false, 50),
  lines: ({ scene }) => B.MeshBuilder.CreateLines('lines', { points: [B.Vector3.Zero(), B.Vector3.Up()] }, scene),
  edges: ({ mesh }) => mesh.enableEdgesRendering(),
  outline: ({ mesh }) => (mesh.renderOutline = true),
  sprite: ({ scene }) => new B.Sprite('sprite', new B.SpriteManager('sprites', url(), 1, 16, scene)),
  background: ({ scene, mesh }) =>
    (mesh.material = Object.assign(new B.BackgroundMaterial('background', scene), {
      reflectionTexture: cubeMap(scene),
    })),
  particles({ scene, mesh }) {
    const settings = {
      emitter: mesh,
      particleTexture: texture(scene),
      manualEmitCount: 2,
      minLifeTime: 1e6,
      maxLifeTime: 1e6,
    };
    Object.assign(new B.ParticleSystem('particles', 2, scene), settings).start();
  },
};

function* descriptions() {
  for (const kind of ['Standard', 'PBR']) {
    for (const [name, change] of Object.entries(FEATURES))
      yield { name: `${kind.toLowerCase()}-${name}`, kind, change };
  }
  for (const [name, change] of Object.entries(EXTRAS)) yield { name, kind: 'Standard', change };
}

export async function* scenes() {
  const engine = new B.Engine(document.createElement('canvas'), false, { disableWebGL2Support: true });
  for (const { name, kind, change } of descriptions()) {
    const scene = new B.Scene(engine);
    const camera = new B.FreeCamera('camera', B.Vector3.Zero(), scene);
    const mesh = B.MeshBuilder.CreateSphere('sphere', { segments: 3 }, scene);
    const material = (mesh.material = new B[`${kind}Material`]('material', scene));
    mesh.rotation.set(0.2, 0.4, 0.1);
    LIGHTS.hemisphere(scene);
    change({ scene, mesh, material });
    await scene.whenReadyAsync();
    async function render({ x, y, z, yaw, pitch, roll, skew }) {
      camera.position.set(x, y, -z);
      camera.rotation.set(pitch, yaw, roll);
      const projection = B.Matrix.PerspectiveFovLH(1.2, 1, 0.1, 100);
      camera.freezeProjectionMatrix(projection.addAtIndex(8, skew));
      scene.render();
      await scene.whenReadyAsync();
    }
    yield { name, render, shadows: name.endsWith('shadows') };
    scene.dispose();
  }
}
