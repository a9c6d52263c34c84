// One scene in each library, from WebGL1 shaders that no one has converted.
import { createWebGL1, loadConverter } from '/dist/browser.js';
import { EYES, createCanvas, createMultiview, readPixels, spyOn } from './app.js';

// Nothing says that `lean` or `picture` differs per eye. `sample` and `texture` cannot keep their names.
export const VERTEX = `attribute vec2 sample; uniform mat4 projectionMatrix; uniform float lean; uniform vec2 place; varying vec2 uv;
void main() { uv = sample; gl_Position = projectionMatrix * vec4(sample + place, -2.0, 1.0); }`;
export const FRAGMENT = `#extension GL_OES_standard_derivatives : enable
precision highp float; uniform sampler2D picture, texture; uniform float lean; varying vec2 uv;
void main() { gl_FragColor = vec4(texture2D(picture, uv).r, texture2D(texture, uv).r, lean + fwidth(uv.x), 1.0); }`;

const CORNERS = [-0.5, -0.5, 0.5, -0.5, 0, 0.5];
const PLACES = [
  [-0.4, -0.3],
  [0.4, 0.3],
];
const PIXELS = [60, 200, 120].map((red) => new Uint8Array([red, 0, 0, 255]));

const loadScript = (src) =>
  new Promise((onload, onerror) =>
    document.head.append(Object.assign(document.createElement('script'), { src, onload, onerror })),
  );

/** Each gives `draw(viewport)`. `eyes` has `perEye` and `drawPerEye`. */
const SCENES = {
  async twgl(gl, eyes) {
    const twgl = await import('/node_modules/twgl.js/dist/7.x/twgl-full.module.js');
    const info = twgl.createProgramInfo(gl, [VERTEX, FRAGMENT], { attribLocations: { sample: 3 } });
    const mesh = twgl.createBufferInfoFromArrays(gl, { sample: { numComponents: 2, data: CORNERS } });
    const textures = PIXELS.map((src) => twgl.createTexture(gl, { src }));
    return () => {
      gl.useProgram(info.program);
      twgl.setBuffersAndAttributes(gl, info, mesh);
      eyes.perEye(({ projectionMatrix }, eye) =>
        twgl.setUniforms(info, { projectionMatrix, lean: 0.5 * eye, picture: textures[eye] }),
      );
      for (const place of PLACES) {
        twgl.setUniforms(info, { place, texture: textures[2] });
        twgl.drawBufferInfo(gl, mesh);
      }
    };
  },

  async regl(gl, eyes) {
    await loadScript('/node_modules/regl/dist/regl.js');
    const regl = globalThis.createREGL({ gl, extensions: ['OES_standard_derivatives'] });
    const textures = PIXELS.map((data) => regl.texture({ width: 1, height: 1, data }));
    const props = Object.fromEntries(
      ['projectionMatrix', 'lean', 'picture', 'place'].map((name) => [name, regl.prop(name)]),
    );
    const command = regl({
      vert: VERTEX,
      frag: FRAGMENT,
      attributes: { sample: CORNERS },
      uniforms: { ...props, texture: textures[2] },
      viewport: regl.prop('viewport'),
      count: 3,
    });
    return (viewport) => {
      for (const place of PLACES) {
        eyes.drawPerEye(({ projectionMatrix }, eye) =>
          command({ projectionMatrix, lean: 0.5 * eye, picture: textures[eye], place, viewport }),
        );
      }
    };
  },

  async 'gl-shader'(gl, eyes) {
    const { default: createShader } = await import('/bundled/gl-shader.js');
    const shader = createShader(gl, VERTEX, FRAGMENT);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, new Float32Array(CORNERS), gl.STATIC_DRAW);
    PIXELS.forEach((pixel, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
      gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, 1, 1, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixel);
    });
    return () => {
      shader.bind();
      shader.attributes.sample.pointer();
      shader.uniforms.texture = 2;
      eyes.perEye(({ projectionMatrix }, eye) =>
        Object.assign(shader.uniforms, { projectionMatrix, lean: 0.5 * eye, picture: eye }),
      );
      for (const place of PLACES) {
        shader.uniforms.place = place;
        gl.drawArrays(gl.TRIANGLES, 0, 3);
      }
    };
  },
};

/** Each eye as the library draws it in plain WebGL1. */
async function drawReference(library) {
  const gl = createCanvas(48, 48).getContext('webgl', { antialias: false });
  gl.getExtension('OES_standard_derivatives');
  let eye;
  const perEye = (set) => set(EYES[eye], eye);
  const draw = await SCENES[library](gl, { perEye, drawPerEye: perEye });
  return EYES.map((_, i) => {
    eye = i;
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    draw({ x: 0, y: 0, width: 48, height: 48 });
    return readPixels(gl, 0, 48, 48);
  });
}

/** A runtime with the converter, whose conversions and warnings are listed. */
export async function createConverting(options) {
  const converter = await loadConverter();
  const gl = createCanvas().getContext('webgl2', { antialias: false });
  const [conversions, draws, warnings] = [spyOn(converter, 'convertProgram'), spyOn(gl, 'drawArrays'), []];
  const multiview = createMultiview(gl, { converter, onWarning: (warning) => warnings.push(warning), ...options });
  return { gl, converter, multiview, conversions, draws, warnings };
}

/** Draws two frames, and says which eye of the reference each half of each shows. */
export async function drawWith(library, asWebGL1, options) {
  const expected = await drawReference(library);
  const { gl, converter, multiview, conversions, draws, warnings } = await createConverting(options);
  const context = asWebGL1 ? createWebGL1(gl, () => converter) : gl;
  context.getExtension('OES_standard_derivatives');
  const draw = await SCENES[library](context, multiview);
  const frames = [0, 1].map(() => {
    draws.length = 0;
    multiview.render(EYES, (_, viewport) => draw(viewport));
    const halves = [0, 48].map((x) => readPixels(gl, x, 48, 48));
    const shows = halves.map((half) =>
      expected.findIndex((eye) => eye.every((value, i) => Math.abs(value - half[i]) < 3)),
    );
    // One of the draws is the copy to the canvas.
    return { shows, draws: draws.length - 1 };
  });
  return { frames, split: conversions.map(([, , { perView }]) => perView.toSorted()), warnings };
}
