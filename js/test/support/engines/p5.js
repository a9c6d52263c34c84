// Sketches for p5.js 1, which has a few large shaders that switch features by uniform.

/** Each draws one thing. */
const SKETCHES = {
  fill: (p) => p.sphere(1, 6, 4),
  normal(p) {
    p.normalMaterial();
    p.sphere(1, 6, 4);
  },
  phong: (p) => lit(p),
  textured(p, image) {
    p.texture(image);
    lit(p);
  },
  lines(p) {
    p.stroke(0);
    p.line(0, 0, 0, 1, 1, 1);
  },
  points(p) {
    p.stroke(0);
    p.point(0, 1, 0);
  },
};

function lit(p) {
  p.ambientLight(40);
  p.directionalLight(255, 255, 255, -0.4, -0.7, -0.6);
  p.pointLight(255, 255, 255, 2, 4, 3);
  p.spotLight(255, 255, 255, 2, 4, 3, -0.4, -0.7, -0.6);
  p.specularMaterial(200);
  p.sphere(1, 6, 4);
}

export async function* scenes() {
  const p = await new Promise((resolve) => {
    new globalThis.p5((sketch) => {
      sketch.setup = () => resolve(sketch);
    });
  });
  p.noLoop();
  p.setAttributes({ version: 1 });
  p.createCanvas(64, 64, p.WEBGL);
  const image = p.createImage(16, 16);
  for (const [name, sketch] of Object.entries(SKETCHES)) {
    function render({ x, y, z, yaw, pitch, roll, skew }) {
      p.camera(x, y, z, x - yaw, y + pitch, z - 1, roll, 1, 0);
      p.frustum((skew - 1) / 10, (skew + 1) / 10, -0.1, 0.1, 0.1, 100);
      p.draw = () => {
        p.push();
        p.noStroke();
        p.rotateY(0.4);
        sketch(p, image);
        p.pop();
      };
      p.redraw();
    }
    yield { name, render };
  }
}
