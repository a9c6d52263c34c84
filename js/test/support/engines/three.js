// Scenes for three.js r110, which between them use each built-in material and most of its switches.
import { picture } from './recorder.js';

const { THREE } = globalThis;
const LIT = ['Lambert', 'Phong', 'Toon', 'Standard', 'Physical'];

const texture = (settings) => Object.assign(new THREE.CanvasTexture(picture()), settings);
const cubeMap = (settings) =>
  Object.assign(new THREE.CubeTexture(Array.from({ length: 6 }, picture)), { needsUpdate: true }, settings);
const material = (kind, settings) => new THREE[`Mesh${kind}Material`](settings);
const sphere = () => new THREE.SphereBufferGeometry(1, 6, 4);
const mesh = (kind, settings, geometry = sphere()) => new THREE.Mesh(geometry, material(kind, settings));

function withAttribute(name, size, value, geometry = sphere()) {
  const values = new Float32Array(geometry.attributes.position.count * size).fill(value);
  return geometry.setAttribute(name, new THREE.BufferAttribute(values, size));
}

const LIGHTS = {
  ambient: () => new THREE.AmbientLight(0x404040),
  directional: () => new THREE.DirectionalLight(),
  point: () => new THREE.PointLight(0xffffff, 1, 30),
  spot: () => new THREE.SpotLight(),
  hemisphere: () => new THREE.HemisphereLight(0xffffff, 0x444444),
  area: () => new THREE.RectAreaLight(0xffffff, 1, 2, 2),
  probe: () => new THREE.LightProbe(),
};

function skinned(kind) {
  const geometry = withAttribute('skinWeight', 4, 0.25, withAttribute('skinIndex', 4, 0));
  const object = new THREE.SkinnedMesh(geometry, material(kind, { skinning: true }));
  const bones = [new THREE.Bone(), new THREE.Bone()];
  object.add(bones[0].add(bones[1])).bind(new THREE.Skeleton(bones));
  return object;
}

function morphed(kind) {
  const geometry = sphere();
  geometry.morphAttributes = {
    position: [geometry.attributes.position.clone()],
    normal: [geometry.attributes.normal.clone()],
  };
  const object = mesh(kind, { morphTargets: true, morphNormals: true }, geometry);
  object.morphTargetInfluences[0] = 0.5;
  return object;
}

function instanced(kind) {
  const object = new THREE.InstancedMesh(sphere(), material(kind), 2);
  for (const i of [0, 1]) object.setMatrixAt(i, new THREE.Matrix4().makeTranslation(i, 0, 0));
  return object;
}

function* descriptions() {
  for (const kind of ['Basic', 'Normal', 'Depth', ...LIT]) yield { name: kind, object: mesh(kind) };
  yield { name: 'matcap', object: mesh('Matcap', { matcap: texture() }) };
  yield { name: 'matcap-normal-map', object: mesh('Matcap', { matcap: texture(), normalMap: texture() }) };
  yield { name: 'normal-flat', object: mesh('Normal', { flatShading: true }) };
  yield { name: 'normal-bump', object: mesh('Normal', { bumpMap: texture(), displacementMap: texture() }) };
  yield { name: 'toon-gradient', object: mesh('Toon', { gradientMap: texture() }) };
  yield {
    name: 'basic-vertex-colors',
    object: mesh('Basic', { vertexColors: THREE.VertexColors }, withAttribute('color', 3, 1)),
  };
  yield {
    name: 'physical-clearcoat',
    object: mesh('Physical', { clearcoat: 1, clearcoatNormalMap: texture(), sheen: new THREE.Color(0xff0000) }),
  };
  yield {
    name: 'standard-tangents',
    object: mesh('Standard', { normalMap: texture(), vertexTangents: true }, withAttribute('tangent', 4, 1)),
  };
  yield {
    name: 'standard-object-normals',
    object: mesh('Standard', { normalMap: texture(), normalMapType: THREE.ObjectSpaceNormalMap }),
  };
  yield { name: 'standard-area-light', object: mesh('Standard'), lights: ['area', 'probe'] };
  yield {
    name: 'lambert-two-sided',
    object: mesh('Lambert', { side: THREE.DoubleSide, dithering: true, alphaTest: 0.5 }),
  };
  for (const light of ['point', 'spot', 'hemisphere'])
    yield { name: `phong-${light}`, object: mesh('Phong'), lights: [light] };

  for (const kind of ['Basic', 'Lambert', 'Phong', 'Standard']) {
    const maps = { map: texture(), alphaMap: texture(), aoMap: texture(), lightMap: texture() };
    yield { name: `${kind}-maps`, object: mesh(kind, maps, withAttribute('uv2', 2, 0.5)) };
    yield { name: `${kind}-env-map`, object: mesh(kind, { envMap: cubeMap() }) };
    yield {
      name: `${kind}-fog`,
      object: mesh(kind),
      fog: kind === 'Phong' ? new THREE.FogExp2(0, 0.1) : new THREE.Fog(0, 1, 20),
    };
    yield { name: `${kind}-skinned`, object: skinned(kind) };
    yield { name: `${kind}-instanced`, object: instanced(kind) };
    yield {
      name: `${kind}-clipped`,
      object: mesh(kind, { clippingPlanes: [new THREE.Plane(new THREE.Vector3(0.6, 0.8, 0), 0.2)] }),
    };
  }
  for (const kind of ['Phong', 'Standard']) {
    yield {
      name: `${kind}-normal-map`,
      object: mesh(kind, { normalMap: texture(), emissiveMap: texture(), envMap: cubeMap() }),
    };
    yield { name: `${kind}-morphed`, object: morphed(kind) };
  }
  for (const mapping of ['CubeRefraction', 'EquirectangularReflection', 'SphericalReflection']) {
    const envMap = (mapping.startsWith('Cube') ? cubeMap : texture)({ mapping: THREE[`${mapping}Mapping`] });
    yield { name: `phong-${mapping}`, object: mesh('Phong', { envMap }) };
  }

  const everyLight = ['ambient', 'directional', 'point', 'spot', 'hemisphere'];
  for (const kind of ['Lambert', 'Phong', 'Standard'])
    yield { name: `${kind}-shadows`, object: mesh(kind), lights: everyLight, shadows: true };
  yield { name: 'skinned-shadows', object: skinned('Phong'), lights: ['directional', 'point'], shadows: true };
  yield { name: 'shadow-catcher', object: new THREE.Mesh(sphere(), new THREE.ShadowMaterial()), shadows: true };

  yield { name: 'sprite', object: new THREE.Sprite(new THREE.SpriteMaterial({ map: texture(), rotation: 0.3 })) };
  yield { name: 'sprite-fixed-size', object: new THREE.Sprite(new THREE.SpriteMaterial({ sizeAttenuation: false })) };
  yield { name: 'points', object: new THREE.Points(sphere(), new THREE.PointsMaterial({ map: texture() })) };
  yield {
    name: 'line',
    object: new THREE.Line(sphere(), new THREE.LineBasicMaterial()),
    fog: new THREE.FogExp2(0, 0.1),
  };
  yield {
    name: 'line-dashed',
    object: new THREE.Line(withAttribute('lineDistance', 1, 1), new THREE.LineDashedMaterial()),
  };
  yield { name: 'shader-material', object: new THREE.Mesh(sphere(), new THREE.ShaderMaterial()) };
  yield { name: 'background-cube', object: new THREE.Group(), background: cubeMap() };
  yield { name: 'background-picture', object: new THREE.Group(), background: texture() };
  yield { name: 'logarithmic-depth', object: mesh('Phong'), settings: { logarithmicDepthBuffer: true } };
}

export function* scenes() {
  const common = new THREE.WebGLRenderer();
  for (const {
    name,
    object,
    lights = ['ambient', 'directional'],
    shadows = false,
    settings,
    ...surroundings
  } of descriptions()) {
    const renderer = settings ? new THREE.WebGLRenderer(settings) : common;
    renderer.localClippingEnabled = true;
    renderer.shadowMap.enabled = shadows;
    const scene = Object.assign(new THREE.Scene(), surroundings).add(object);
    object.position.set(0.3, -0.2, 0.1);
    object.rotation.set(0.2, 0.4, 0.1);
    object.castShadow = object.receiveShadow = shadows;
    for (const kind of lights) {
      const light = LIGHTS[kind]();
      light.position.set(2, 4, 3);
      light.castShadow = shadows && Boolean(light.shadow);
      scene.add(light);
    }
    const camera = new THREE.PerspectiveCamera(70, 1, 0.1, 100);
    function render({ x, y, z, yaw, pitch, roll, skew }) {
      camera.position.set(x, y, z);
      camera.rotation.set(pitch, yaw, roll);
      camera.filmOffset = skew * 20;
      camera.updateProjectionMatrix();
      renderer.render(scene, camera);
    }
    yield { name: name.replace(/\B[A-Z]/g, '-$&').toLowerCase(), render, shadows };
  }
}
