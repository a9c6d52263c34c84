// Scenes for PlayCanvas 1, with WebGL2 turned off.
import { picture } from './recorder.js';

const { pc } = globalThis;

function texture(app, cubemap = false) {
  const created = new pc.Texture(app.graphicsDevice, { width: 16, height: 16, cubemap });
  created.setSource(cubemap ? Array.from({ length: 6 }, picture) : picture());
  return created;
}

function add(root, component, settings) {
  const entity = new pc.Entity();
  entity.addComponent(component, settings);
  root.addChild(entity);
  return entity;
}

function light(root, type, castShadows = false) {
  const entity = add(root, 'light', { type, castShadows, range: 30, shadowResolution: 32 });
  entity.setPosition(1, 4, 1);
  entity.setEulerAngles(10, 20, 5);
}

/** Each changes a scene that holds one sphere. */
const FEATURES = {
  plain() {},
  lights: ({ root }) => ['omni', 'spot'].forEach((type) => light(root, type)),
  maps: ({ app, material }) =>
    Object.assign(material, { diffuseMap: texture(app), emissiveMap: texture(app), aoMap: texture(app) }),
  parallax: ({ app, material }) => Object.assign(material, { normalMap: texture(app), heightMap: texture(app) }),
  metal: ({ app, material }) =>
    Object.assign(material, { useMetalness: true, metalness: 1, cubeMap: texture(app, true) }),
  'sphere-map': ({ app, material }) => Object.assign(material, { useMetalness: true, sphereMap: texture(app) }),
  'clear-coat': ({ material }) => Object.assign(material, { useMetalness: true, clearCoat: 1 }),
  refraction: ({ app, material }) =>
    Object.assign(material, { useMetalness: true, refraction: 0.8, cubeMap: texture(app, true) }),
  unlit: ({ material }) => (material.useLighting = false),
  basic: ({ sphere }) => (sphere.render.meshInstances[0].material = new pc.BasicMaterial()),
  fog: ({ app }) => (app.scene.fog = pc.FOG_EXP2),
  skybox: ({ app }) => (app.scene.skybox = texture(app, true)),
  shadows: ({ root }) => ['omni', 'spot'].forEach((type) => light(root, type, true)),
  instanced({ app, sphere }) {
    const format = pc.VertexFormat.getDefaultInstancingFormat(app.graphicsDevice);
    sphere.render.meshInstances[0].setInstancing(
      new pc.VertexBuffer(app.graphicsDevice, format, 1, pc.BUFFER_STATIC, new pc.Mat4().data),
    );
  },
  particles: ({ root }) => add(root, 'particlesystem', { numParticles: 2, lighting: true }),
};

export function* scenes() {
  const canvas = document.body.appendChild(document.createElement('canvas'));
  const app = new pc.Application(canvas, { graphicsDeviceOptions: { preferWebGl2: false } });
  app.scene.clusteredLightingEnabled = false;
  for (const [name, change] of Object.entries(FEATURES)) {
    const root = new pc.Entity();
    app.root.addChild(root);
    Object.assign(app.scene, { fog: pc.FOG_NONE, skybox: null });
    const material = Object.assign(new pc.StandardMaterial(), { specular: new pc.Color(1, 1, 1) });
    const sphere = add(root, 'render', { type: 'sphere', material });
    const camera = add(root, 'camera', { fov: 70 });
    sphere.setEulerAngles(10, 20, 5);
    light(root, 'directional');
    change({ app, root, sphere, material });
    material.update();
    function render({ x, y, z, yaw, pitch, roll, skew }) {
      camera.setPosition(x, y, z);
      camera.setEulerAngles(...[pitch, yaw, roll].map((angle) => angle * pc.math.RAD_TO_DEG));
      camera.camera.calculateProjection = (matrix) =>
        matrix.setFrustum((skew - 1) / 10, (skew + 1) / 10, -0.1, 0.1, 0.1, 100);
      // The sky's projection is made from this alone.
      camera.camera.fov = 70 + skew;
      app.update(0);
      app.render();
    }
    yield { name, render, shadows: name === 'shadows' };
    root.destroy();
  }
}
