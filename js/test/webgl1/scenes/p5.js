/* global p5 */
import { SIZE, checker } from '../page/scene.js';

function paint(p, image) {
  p.background(30, 50, 70);
  p.ambientLight(60);
  p.pointLight(255, 255, 255, 50, -80, 120);
  p.directionalLight(200, 120, 60, 1, 1, -1);
  p.rotateX(-0.5);
  p.rotateY(0.5);
  p.specularMaterial(200);
  p.box(40);
  p.noStroke();
  p.translate(-40, 0, 10);
  p.texture(image);
  p.sphere(22);
  p.translate(80, 0, 0);
  p.normalMaterial();
  p.torus(14, 6);
  p.blendMode(p.LIGHTEST);
  p.fill(0, 200, 0);
  p.rect(-60, 10, 60, 30);
  p.blendMode(p.BLEND);
}

export default function draw() {
  return new Promise((done) => {
    new p5((p) => {
      p.setup = () => {
        p.pixelDensity(1);
        p.createCanvas(SIZE, SIZE, p.WEBGL);
        p.setAttributes({ version: 1, antialias: false });
        const image = p.createGraphics(32, 32);
        image.drawingContext.drawImage(checker(), 0, 0);
        const layer = p.createFramebuffer({ format: p.FLOAT, antialias: false });
        layer.draw(() => paint(p, image));
        p.image(layer, -SIZE / 2, -SIZE / 2);
        p.filter(p.BLUR, 1);
        done(p.drawingContext.canvas);
      };
    });
  });
}
