/* global pc */
import { checker } from '../page/scene.js';

export default function draw(canvas) {
  const app = new pc.Application(canvas, { graphicsDeviceOptions: { preferWebGl2: false, antialias: false } });
  const device = app.graphicsDevice;
  function add(component, options, position, angles = [0, 0, 0]) {
    const entity = new pc.Entity();
    entity.addComponent(component, options);
    entity.setPosition(...position);
    entity.setEulerAngles(...angles);
    app.root.addChild(entity);
    return entity;
  }
  function material(options) {
    const made = Object.assign(new pc.StandardMaterial(), options);
    made.update();
    return made;
  }
  const map = new pc.Texture(device, { width: 32, height: 32 });
  map.setSource(checker());
  const cubeMap = new pc.Texture(device, { width: 32, height: 32, cubemap: true });
  cubeMap.setSource(Array.from({ length: 6 }, () => checker()));

  add('camera', { clearColor: new pc.Color(0.1, 0.2, 0.3) }, [0, 3, 6], [-25, 0, 0]);
  const shadow = {
    castShadows: true,
    shadowResolution: 128,
    shadowDistance: 15,
    shadowBias: 0.2,
    normalOffsetBias: 0.05,
  };
  add('light', { type: 'directional', ...shadow, shadowType: pc.SHADOW_VSM16 }, [0, 0, 0], [30, 30, 0]);
  add('light', { type: 'spot', ...shadow, color: new pc.Color(1, 0.5, 0.2) }, [-1, 4, 1]);
  add('light', { type: 'point', ...shadow, intensity: 0.5 }, [2, 2, 2]);
  const shape = (type, surface, position) => {
    const entity = add('model', { type, castShadows: true }, position);
    entity.model.material = material(surface);
    return entity;
  };
  shape('plane', { diffuseMap: map }, [0, -0.5, 0]).setLocalScale(8, 1, 8);
  shape('sphere', { cubeMap, normalMap: map, useMetalness: true, metalness: 0.8 }, [-1, 0.3, 1]);
  const [boxes] = shape('box', { emissive: new pc.Color(0, 0.3, 0) }, [0, 0, 0]).model.meshInstances;
  const matrices = new Float32Array([1, 2.2].flatMap((x) => [...new pc.Mat4().setTranslate(x, 0.2, 0).data]));
  const format = pc.VertexFormat.getDefaultInstancingFormat?.(device) ?? pc.VertexFormat.defaultInstancingFormat;
  boxes.setInstancing(
    new pc.VertexBuffer(
      device,
      format,
      2,
      ...(pc.version < '1.72' ? [pc.BUFFER_STATIC, matrices] : [{ data: matrices }]),
    ),
  );

  app.start();
  return new Promise((done) => app.on('frameend', () => app.frame > 1 && done(canvas)));
}
