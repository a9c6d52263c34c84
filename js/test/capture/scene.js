// A three.js app with many kinds of material, for both an old and a current release.
import * as THREE from 'three';

const renderer = new THREE.WebGLRenderer();
renderer.setSize(32, 32);
renderer.shadowMap.enabled = true;

const picture = Object.assign(document.createElement('canvas'), { width: 16, height: 16 });
picture.getContext('2d').fillRect(0, 0, 8, 8);
const map = new THREE.CanvasTexture(picture);
const sky = Object.assign(new THREE.CubeTexture(Array(6).fill(picture)), { needsUpdate: true });
const scene = Object.assign(new THREE.Scene(), { background: sky, fog: new THREE.Fog('#888', 1, 50) });
const sun = Object.assign(new THREE.DirectionalLight(), { castShadow: true });
sun.shadow.mapSize.set(16, 16);
scene.add(sun, new THREE.PointLight(), new THREE.HemisphereLight());

const ball = new (THREE.SphereBufferGeometry ?? THREE.SphereGeometry)(1, 4, 4);
const count = ball.attributes.position.count;

function skinned() {
  const geometry = ball.clone();
  geometry.setAttribute('skinIndex', new THREE.Uint16BufferAttribute(new Uint16Array(4 * count), 4));
  geometry.setAttribute('skinWeight', new THREE.Float32BufferAttribute(new Float32Array(4 * count).fill(0.25), 4));
  const material = Object.assign(new THREE.MeshLambertMaterial({ name: 'skinned' }), { skinning: true });
  const [mesh, bone] = [new THREE.SkinnedMesh(geometry, material), new THREE.Bone()];
  mesh.add(bone).bind(new THREE.Skeleton([bone]));
  return mesh;
}

function morphed() {
  const geometry = ball.clone();
  geometry.morphAttributes.position = [geometry.attributes.position.clone()];
  return new THREE.Mesh(geometry, Object.assign(new THREE.MeshNormalMaterial(), { morphTargets: true }));
}

function batched() {
  const mesh = new THREE.BatchedMesh(1, count, ball.index.count, new THREE.MeshBasicMaterial({ name: 'batched', map }));
  mesh.addInstance(mesh.addGeometry(ball));
  return mesh;
}

const objects = [
  Object.assign(new THREE.Mesh(ball, new THREE.MeshStandardMaterial({ map, normalMap: map })), {
    castShadow: true,
    receiveShadow: true,
  }),
  new THREE.Mesh(ball, new THREE.MeshPhongMaterial({ envMap: sky, flatShading: true })),
  new THREE.Mesh(ball, new THREE.MeshMatcapMaterial({ matcap: map })),
  new THREE.InstancedMesh(ball, new THREE.MeshBasicMaterial({ map }), 2),
  new THREE.Points(ball, new THREE.PointsMaterial({ map })),
  new THREE.Line(ball, new THREE.LineDashedMaterial()),
  new THREE.Sprite(new THREE.SpriteMaterial({ map })),
  skinned(),
  morphed(),
  ...(THREE.BatchedMesh ? [batched()] : []),
];
for (const object of objects) scene.add(Object.assign(object, { frustumCulled: false }));

const camera = new THREE.PerspectiveCamera();
camera.position.z = 5;
renderer.render(scene, camera);
