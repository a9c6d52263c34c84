/* global THREE */
import { checker } from '../page/scene.js';

const SHADER_EXTENSIONS = { derivatives: true, fragDepth: true, shaderTextureLOD: true };

export default function draw(canvas) {
  const context = canvas.getContext('webgl', { antialias: false });
  const renderer = new THREE.WebGLRenderer({ canvas, context });
  renderer.shadowMap.enabled = true;
  const camera = new THREE.PerspectiveCamera(50, 1, 1, 20);
  camera.position.set(0, 3, 6);
  camera.lookAt(new THREE.Vector3());

  const scene = new THREE.Scene();
  const [sun, lamp] = [new THREE.DirectionalLight(), new THREE.PointLight(0xffaa66, 0.6)];
  sun.position.set(2, 5, 3);
  lamp.position.set(-2, 2, 1);
  sun.castShadow = lamp.castShadow = true;
  scene.add(sun, lamp, new THREE.AmbientLight(0x333333));

  const map = new THREE.CanvasTexture(checker());
  map.encoding = THREE.sRGBEncoding;
  const envMap = new THREE.CubeTexture(Array.from({ length: 6 }, () => checker()));
  const ramp = new THREE.DataTexture(Float32Array.of(0.2, 0.9, 0.5, 1), 2, 2, THREE.LuminanceFormat, THREE.FloatType);
  envMap.needsUpdate = ramp.needsUpdate = true;
  function add(mesh, x, y, z) {
    mesh.position.set(x, y, z);
    mesh.castShadow = mesh.receiveShadow = true;
    scene.add(mesh);
    return mesh;
  }
  const ball = new THREE.SphereBufferGeometry(0.7, 16, 12);
  add(new THREE.Mesh(new THREE.BoxBufferGeometry(8, 0.1, 8), new THREE.MeshLambertMaterial({ map })), 0, -1, 0);
  add(new THREE.Mesh(ball, new THREE.MeshStandardMaterial({ envMap, normalMap: map, roughness: 0.4 })), -1.6, 0, 0);
  add(new THREE.Mesh(ball, new THREE.MeshPhongMaterial({ map: ramp, flatShading: true })), 0, 0, 0);
  const fragmentShader = `uniform sampler2D texture; varying vec2 vUv;
    void main() { gl_FragColor = texture2DLodEXT(texture, vUv, 2.) + fwidth(vUv.x); gl_FragDepthEXT = gl_FragCoord.z; }`;
  const vertexShader =
    'varying vec2 vUv; void main() { vUv = uv; gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1); }';
  const custom = new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms: { texture: { value: map } } });
  add(new THREE.Mesh(ball, Object.assign(custom, { extensions: SHADER_EXTENSIONS })), 1.6, 0, 0);
  if (THREE.InstancedMesh) {
    const row = add(new THREE.InstancedMesh(ball.clone(), new THREE.MeshNormalMaterial(), 3), -1.5, 1.2, -2);
    for (const index of [0, 1, 2]) row.setMatrixAt(index, new THREE.Matrix4().makeTranslation(1.5 * index, 0, 0));
  }

  // Each quarter of the picture comes from another kind of target.
  const targets = [
    new THREE.WebGLRenderTarget(64, 64, { type: THREE.FloatType }),
    new THREE.WebGLRenderTarget(64, 64, { type: THREE.HalfFloatType, format: THREE.RGBFormat }),
    new THREE.WebGLRenderTarget(64, 64, { stencilBuffer: false }),
  ];
  targets[2].depthTexture = new THREE.DepthTexture();
  const maps = [...targets.map(({ texture }) => texture), targets[2].depthTexture];
  for (const target of targets) {
    renderer.setRenderTarget(target);
    renderer.render(scene, camera, ...(THREE.REVISION < 102 ? [target] : []));
  }
  const quarters = new THREE.ShaderMaterial({
    uniforms: { maps: { value: maps } },
    vertexShader: 'varying vec2 at; void main() { at = uv * 2.; gl_Position = vec4(position, 1); }',
    fragmentShader: `uniform sampler2D maps[4]; varying vec2 at;
      void main() {
        int quarter = int(at.x) + 2 * int(at.y);
        for (int i = 0; i < 4; i++) if (i == quarter) gl_FragColor = texture2D(maps[i], fract(at));
        if (quarter == 3) gl_FragColor = vec4(fract(gl_FragColor.rrr * 4.), 1);
      }`,
  });
  renderer.setRenderTarget(null);
  renderer.render(new THREE.Scene().add(new THREE.Mesh(new THREE.PlaneBufferGeometry(2, 2), quarters)), camera);
  return canvas;
}
