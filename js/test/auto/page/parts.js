// Things for the app to draw. Each takes the app and returns a function that draws one eye.
import { CUBE } from './app.js';
import { invert, multiply, place, transform } from './matrix.js';

const SPOTS = [
  [-0.5, 1.5, -1.2],
  [0.1, 1.9, -0.9],
  [0.6, 1.3, -1.6],
];
const NEAR = place([0, 1.6, -0.5], 0.12, 0.3);
const PLAIN_VERTEX =
  'attribute vec3 position; uniform mat4 mvp; varying vec3 p; void main() { p = position; gl_Position = mvp * vec4(position, 1.); }';
const SCREEN_VERTEX =
  'attribute vec3 position; varying vec2 p; void main() { p = position.xy; gl_Position = vec4(p, 0.999, 1.); }';

const models = (app) =>
  SPOTS.map((spot, i) =>
    place(
      spot.map((value) => value * app.unit),
      0.25 * app.unit,
      i + app.frames * 0.02,
    ),
  );
/** Steep in the view vector, so that a wrong eye shows. */
const shine = (toEye) => `vec4(sin(normalize(${toEye}) * 12.) * .4 + .5, 1.)`;

function flat(app) {
  return (app.flat ??= app.program(
    'flat',
    PLAIN_VERTEX,
    'uniform sampler2D map; uniform vec3 tint; varying vec3 p; void main() { gl_FragColor = texture2D(map, p.xy * .5 + .5) * vec4(tint, 1.); }',
  ));
}

function white(app) {
  return (app.white ??= app.texture([255, 255, 255, 255]));
}

const drawFlat = (app, eye, model, rest, buffer) =>
  flat(app)({ mvp: multiply(eye.viewProjection, model), map: white(app), tint: [1, 0.5, 0], ...rest }, buffer);

const stripes = (app) => app.texture([255, 0, 0, 255, 0, 0, 255, 255, 255, 0, 0, 255, 0, 0, 255, 255], 2);

/** The first draw gets no texture in the left eye, and in the right eye the one that the second draw has left. */
function leaveSamplerBound(app, firstIsTextured) {
  const fragment =
    'uniform sampler2D map; uniform float textured; void main() { gl_FragColor = textured > 0. ? texture2D(map, vec2(.2)) : vec4(1.); }';
  const [draw, map] = [app.program('switched', PLAIN_VERTEX, fragment), stripes(app)];
  app.chores.push(() => app.gl.bindTexture(app.gl.TEXTURE_2D, null));
  return (eye) => {
    draw({ mvp: multiply(eye.viewProjection, NEAR), textured: firstIsTextured });
    draw({ mvp: multiply(eye.viewProjection, place([0.4, 1.3, -0.7], 0.1)), textured: 1, map });
  };
}

/** Uploads, before each eye's draw, the instances that `keeps` lets through. */
function drawInstances(app, keeps) {
  const { gl } = app;
  const vertex =
    'attribute vec3 position, offset; uniform mat4 viewProjection; void main() { gl_Position = viewProjection * vec4(position * .08 + offset, 1.); }';
  const draw = app.program('instanced', vertex, 'void main() { gl_FragColor = vec4(0., 1., 1., 1.); }');
  const [buffer, location] = [app.buffer(new Float32Array(300)), gl.getAttribLocation(draw.program, 'offset')];
  const ring = Array.from({ length: 24 }, (_, i) => [2 * Math.sin(i * 0.26), 1.2, -2 * Math.cos(i * 0.26)]);
  return (eye) => {
    const kept = ring.filter((offset) => keeps(eye, offset));
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferSubData(gl.ARRAY_BUFFER, 0, Float32Array.from(kept.flat()));
    gl.vertexAttribPointer(location, 3, gl.FLOAT, false, 0, 0);
    gl.vertexAttribDivisor(location, 1);
    gl.enableVertexAttribArray(location);
    draw({ viewProjection: eye.viewProjection }, app.cube, kept.length);
    gl.disableVertexAttribArray(location);
  };
}

/** Moves a cube's corners by transform feedback, with the layer bound, and draws it. */
function simulate(app, stepsIn) {
  const { gl } = app;
  const vertex =
    'attribute vec3 position; varying vec3 moved; void main() { moved = position + vec3(.2, 0., 0.); gl_Position = vec4(0.); }';
  const step = app.program('step', vertex, 'void main() { gl_FragColor = vec4(1.); }', ['moved']);
  const draw = app.program('particles', PLAIN_VERTEX, 'void main() { gl_FragColor = vec4(1., 0., 1., 1.); }');
  const buffers = [app.buffer(CUBE), app.buffer(CUBE)];
  return (eye) => {
    if (stepsIn(eye)) {
      gl.bindBuffer(gl.ARRAY_BUFFER, buffers[0]);
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
      gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, buffers[1]);
      gl.useProgram(step.program);
      gl.enable(gl.RASTERIZER_DISCARD);
      gl.beginTransformFeedback(gl.POINTS);
      gl.drawArrays(gl.POINTS, 0, 36);
      gl.endTransformFeedback();
      gl.disable(gl.RASTERIZER_DISCARD);
      gl.bindBufferBase(gl.TRANSFORM_FEEDBACK_BUFFER, 0, null);
      buffers.reverse();
    }
    draw({ mvp: multiply(eye.viewProjection, place([-0.4, 1.4, -0.5], 0.07)) }, buffers[0]);
  };
}

/** What one pass can draw. */
export const ONE_PASS = {
  /** Its names say nothing, and two are reserved in ES 3.00. */
  worldSpace(app) {
    const draw = app.program(
      'worldSpace',
      'attribute vec3 position; uniform mat4 a, b; varying vec3 smooth; void main() { smooth = (b * vec4(position, 1.)).xyz; gl_Position = a * vec4(smooth, 1.); }',
      `uniform vec3 centroid; varying vec3 smooth; void main() { gl_FragColor = ${shine('centroid - smooth')}; }`,
    );
    return (eye) => models(app).forEach((b) => draw({ a: eye.viewProjection, b, centroid: eye.position }));
  },
  eyeSpace(app) {
    const draw = app.program(
      'eyeSpace',
      'attribute vec3 position; uniform mat4 projection, modelView; varying vec3 v; void main() { v = (modelView * vec4(position, 1.)).xyz; gl_Position = projection * vec4(v, 1.); }',
      `struct Light { vec3 at, colour; }; uniform Light lights[2]; varying vec3 v;
       vec3 lit(Light light) { return light.colour * sin(distance(light.at, v) * 20.); }
       void main() { gl_FragColor = ${shine('-v')} + vec4(lit(lights[0]) + lit(lights[1]) + sin(v.z * 15.) * .2, 0.); }`,
    );
    return (eye) => {
      const lights = Object.fromEntries(
        [0, 1].flatMap((i) => [
          [`lights[${i}].at`, transform(eye.view, [i, 2, 0])],
          [`lights[${i}].colour`, [0.2 * i, 0.2, 0]],
        ]),
      );
      for (const model of models(app))
        draw({
          projection: eye.projection,
          modelView: multiply(eye.view, place([0, -0.6 * app.unit, 0]), model),
          ...lights,
        });
    };
  },
  /** Only the model matrix and the model-view together say where the world is. */
  eyeWithoutView(app) {
    const draw = app.program(
      'eyeWithoutView',
      'attribute vec3 position; uniform mat4 mvp, model; varying vec3 w; void main() { w = (model * vec4(position, 1.)).xyz; gl_Position = mvp * vec4(position, 1.); }',
      `uniform vec3 eye; varying vec3 w; void main() { gl_FragColor = ${shine('eye - w')}; }`,
    );
    return (eye) => {
      const model = place([-0.3, 2.1, -0.7], 0.15, Math.max(app.frames - 12, 0) * 0.3);
      draw({ mvp: multiply(eye.viewProjection, model), model, eye: eye.position });
    };
  },
  eyeInModelSpace(app) {
    const draw = app.program(
      'eyeInModelSpace',
      PLAIN_VERTEX,
      `uniform vec3 eye; varying vec3 p; void main() { gl_FragColor = ${shine('eye - p')}; }`,
    );
    return (eye) =>
      models(app).forEach((spot) => {
        const model = multiply(place([0.2, 0.6 * app.unit, 0]), spot);
        draw({ mvp: multiply(eye.viewProjection, model), eye: transform(invert(model), eye.position) });
      });
  },
  /** A small box that turns with the eye and does not move, so it has no parallax. */
  sky(app) {
    const draw = app.program('sky', PLAIN_VERTEX, `varying vec3 p; void main() { gl_FragColor = ${shine('p')}; }`);
    return (eye) => {
      app.gl.depthMask(false);
      draw({
        mvp: multiply(
          eye.projection,
          eye.view.map((value, i) => (i >= 12 && i < 15 ? 0 : value)),
          place([0, 0, 0], 0.5 * app.unit),
        ),
      });
      app.gl.depthMask(true);
    };
  },
  rays(app) {
    const draw = app.program(
      'rays',
      SCREEN_VERTEX,
      `uniform mat4 fromClip, unproject, camera; varying vec2 p; void main() {
      vec4 near = fromClip * vec4(p, 0., 1.), ray = unproject * vec4(p, 0., 1.);
      gl_FragColor = vec4(sin(near.xyz / near.w * 20.) * .2 + sin((camera * (ray / ray.w)).zxy * 20.) * .2 + .5, 1.); }`,
    );
    return (eye) =>
      draw({ fromClip: invert(eye.viewProjection), unproject: invert(eye.projection), camera: eye.camera });
  },
  fragCoord(app) {
    const draw = app.program(
      'fragCoord',
      SCREEN_VERTEX,
      'void main() { gl_FragColor = vec4(gl_FragCoord.x < 48. ? 1. : 0., gl_FragCoord.xy / 96., 1.); }',
    );
    return () => draw({});
  },
  /** The block also holds an eye index, which nothing reads. */
  uniformBlock(app) {
    const { gl } = app;
    const block =
      '#version 300 es\nlayout(std140) uniform Camera { mat4 viewProjection; vec3 eye; highp int index; } camera;\n';
    const draw = app.program(
      'uniformBlock',
      `${block}in vec3 position; uniform mat4 model; out vec3 w; void main() { w = (model * vec4(position, 1.)).xyz; gl_Position = camera.viewProjection * vec4(w, 1.); }`,
      `${block}in vec3 w; out vec4 colour; void main() { colour = ${shine('camera.eye - w')}; }`,
    );
    gl.uniformBlockBinding(draw.program, 0, 3);
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 3, gl.createBuffer());
    gl.bufferData(gl.UNIFORM_BUFFER, 80, gl.DYNAMIC_DRAW);
    return (eye) => {
      gl.bufferSubData(gl.UNIFORM_BUFFER, 0, Float32Array.from([...eye.viewProjection, ...eye.position]));
      gl.bufferSubData(gl.UNIFORM_BUFFER, 76, Int32Array.of(eye.index));
      draw({ model: NEAR });
    };
  },
  /** Drawn once a frame, from a camera of its own. */
  shadowMap(app) {
    const { gl } = app;
    const target = app.target(8);
    app.chores.push(() => {
      gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
      gl.viewport(0, 0, 8, 8);
      gl.clear(gl.COLOR_BUFFER_BIT);
      flat(app)({ mvp: place([0, 0, 0], 0.5, app.frames * 0.1), map: white(app), tint: [0, 1, 0] });
    });
    return (eye) => drawFlat(app, eye, place([0.4, 2, -0.6], 0.12), { map: target.texture, tint: [1, 1, 1] });
  },
  /** Each eye leaves out what it cannot see. */
  culling(app) {
    return (eye) => {
      for (const x of [-2.1, 2.1]) {
        const model = place([x, 1.6, -1.8], 0.08);
        const [clipX, , , w] = multiply(eye.viewProjection, model).slice(12);
        if (Math.abs(clipX / w) < 1.1) drawFlat(app, eye, model);
      }
    };
  },
  /** A stereo photo in one texture, whose half is picked by an index. */
  eyeIndex(app) {
    const fragment =
      'uniform sampler2D map; uniform float which; void main() { gl_FragColor = texture2D(map, vec2(.25 + which / 2.)); }';
    const [draw, map] = [app.program('indexed', PLAIN_VERTEX, fragment), stripes(app)];
    return (eye) => draw({ mvp: multiply(eye.viewProjection, NEAR), which: eye.index, map });
  },
  /** The same by an offset, which the app sets to mono in `app.monoFrom`. */
  eyeOffset(app) {
    const fragment = 'uniform sampler2D map; uniform vec2 start; void main() { gl_FragColor = texture2D(map, start); }';
    const [draw, map] = [app.program('offset', PLAIN_VERTEX, fragment), stripes(app)];
    return (eye) =>
      draw({
        mvp: multiply(eye.viewProjection, NEAR),
        start: [eye.index && !(app.frames > app.monoFrom) ? 0.75 : 0.25, 0],
        map,
      });
  },
  clippingPlane(app) {
    const draw = app.program(
      'clipped',
      'attribute vec3 position; uniform mat4 projection, modelView; varying vec4 v; void main() { v = modelView * vec4(position, 1.); gl_Position = projection * v; }',
      'uniform vec4 plane; varying vec4 v; void main() { if (dot(plane, v) < 0.) discard; gl_FragColor = vec4(1.); }',
    );
    // The plane x = 0 of the world.
    return (eye) =>
      draw({
        projection: eye.projection,
        modelView: multiply(eye.view, NEAR),
        plane: [0, 4, 8, 12].map((i) => eye.camera[i]),
      });
  },
  staleSampler: (app) => leaveSamplerBound(app, 0),
  culledInstances: (app) =>
    drawInstances(app, (eye, offset) => {
      const [x, , z, w] = multiply(eye.viewProjection, place(offset)).slice(12);
      return Math.abs(x) < 1.2 * w && z > -w;
    }),
  /** As a skeleton is: the same data is uploaded again before each eye. */
  dataTexture(app) {
    const { gl } = app;
    const map = app.texture(null);
    return (eye) => {
      gl.bindTexture(gl.TEXTURE_2D, map);
      gl.texSubImage2D(
        gl.TEXTURE_2D,
        0,
        0,
        0,
        1,
        1,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        Uint8Array.of(app.frames * 10, 255, 0, 255),
      );
      drawFlat(app, eye, NEAR, { map });
    };
  },
  particles: (app) => simulate(app, (eye) => eye.index === 0),
  particlesSteppedPerEye: (app) => simulate(app, () => true),
  /** It is first so far away that the eyes' offset is lost, and comes near in `app.nearFrom`. */
  farThenNear(app) {
    const vertex =
      'attribute vec3 position; uniform mat4 lens, toEye; void main() { gl_Position = lens * toEye * vec4(position, 1.); }';
    const draw = app.program('far', vertex, 'void main() { gl_FragColor = vec4(1.); }');
    return (eye) =>
      draw({
        lens: eye.projection,
        toEye: multiply(eye.view, app.frames > app.nearFrom ? NEAR : place([app.distance, 0, -app.distance])),
      });
  },
  plain: (app) => (eye) => drawFlat(app, eye, place([-0.4, 1.9, -0.7], 0.1)),
  /** It hangs on the first view, as in older three.js. */
  onLeftEye: (app) => (eye) =>
    drawFlat(app, eye, multiply([...eye.pose.views[0].transform.matrix], place([0.1, 0, -0.4], 0.08, 0.5))),
};

/** What it cannot, each with the reason that should be given. */
export const TWO_PASSES = {
  stereoPhoto: [
    /"map" in program "flat" holds another picture/,
    (app) => {
      const pictures = [app.texture([255, 0, 0, 255]), app.texture([0, 0, 255, 255])];
      return (eye) => drawFlat(app, eye, NEAR, { map: pictures[eye.index], tint: [1, 1, 1] });
    },
  ],
  transposed: [
    /"byRows" in program "transposed" differs/,
    (app) => {
      const vertex =
        'attribute vec3 position; uniform mat4 byRows; void main() { gl_Position = vec4(position, 1.) * byRows; }';
      const draw = app.program('transposed', vertex, 'void main() { gl_FragColor = vec4(1.); }');
      return (eye) => draw({ byRows: multiply(eye.viewProjection, NEAR).map((_, i, m) => m[4 * (i % 4) + (i >> 2)]) });
    },
  ],
  /** Only the back faces' test differs, and it is set first. */
  stencilFace: [
    /other GL state/,
    (app) => (eye) => {
      const { gl } = app;
      gl.enable(gl.STENCIL_TEST);
      gl.stencilFuncSeparate(gl.BACK, eye.index ? gl.NEVER : gl.ALWAYS, 0, 255);
      gl.stencilFuncSeparate(gl.FRONT, gl.ALWAYS, 0, 255);
      drawFlat(app, eye, NEAR);
      gl.disable(gl.STENCIL_TEST);
    },
  ],
  samplerObject: [
    /"map" in program "flat" holds another picture/,
    (app) => {
      const { gl } = app;
      const map = stripes(app);
      const samplers = [gl.NEAREST, gl.LINEAR].map((filter) => {
        const sampler = gl.createSampler();
        for (const name of [gl.TEXTURE_MIN_FILTER, gl.TEXTURE_MAG_FILTER]) gl.samplerParameteri(sampler, name, filter);
        return sampler;
      });
      return (eye) => {
        gl.bindSampler(0, samplers[eye.index]);
        drawFlat(app, eye, NEAR, { map });
        gl.bindSampler(0, null);
      };
    },
  ],
  clearBuffer: [
    /cleared to different colours/,
    (app) => (eye) => {
      const { gl } = app;
      gl.enable(gl.SCISSOR_TEST);
      gl.clearBufferfv(gl.COLOR, 0, [eye.index, 0, 0, 1]);
      gl.disable(gl.SCISSOR_TEST);
      drawFlat(app, eye, NEAR);
    },
  ],
  /** Left bound as in `staleSampler`, but read. */
  readStaleSampler: [/"map" in program "switched" holds another picture/, (app) => leaveSamplerBound(app, 1)],
  instancesPerEye: [
    /program "instanced" draws each eye with other vertices/,
    (app) => drawInstances(app, (eye, [x]) => x > eye.index - 0.5),
  ],
  leftOnly: [
    /program "flat" draws something for the left eye only/,
    (app) => (eye) => eye.side === 'left' && drawFlat(app, eye, NEAR),
  ],
  rightOnly: [
    /for the right eye only/,
    (app) => {
      const buffer = app.buffer(new Float32Array(108).map((_, i) => Math.sin(i * i)));
      return (eye) => eye.side === 'right' && drawFlat(app, eye, NEAR, {}, buffer);
    },
  ],
  panorama: [
    /other vertices/,
    (app) => {
      const buffers = [1, 2].map((seed) => app.buffer(new Float32Array(108).map((_, i) => Math.sin(seed * i * i))));
      return (eye) => drawFlat(app, eye, place([0, 1.6, 0.3], 8), {}, buffers[eye.index]);
    },
  ],
  projectedByHand: [
    /program "byHand" draws each eye with other vertices/,
    (app) => {
      const draw = app.program(
        'byHand',
        'attribute vec3 position; void main() { gl_Position = vec4(position, 1.); }',
        'void main() { gl_FragColor = vec4(1.); }',
      );
      const buffer = app.buffer(new Float32Array(108));
      return (eye) => {
        app.gl.bindBuffer(app.gl.ARRAY_BUFFER, buffer);
        app.gl.bufferSubData(app.gl.ARRAY_BUFFER, 0, Float32Array.of(eye.index * 0.3, 0, 0, 0.5, 0.5, 0, -0.5, 0.5, 0));
        draw({}, buffer);
      };
    },
  ],
  colourMask: [
    /other GL state/,
    (app) => (eye) => {
      app.gl.colorMask(eye.index === 0, true, true, true);
      drawFlat(app, eye, NEAR);
      app.gl.colorMask(true, true, true, true);
    },
  ],
  mirror: [
    /program "flat" draws an eye's view \("mvp"\) outside the layer/,
    (app) => {
      const { gl } = app;
      const target = app.target(16);
      return (eye) => {
        gl.bindFramebuffer(gl.FRAMEBUFFER, target.framebuffer);
        gl.viewport(0, 0, 16, 16);
        gl.clear(gl.COLOR_BUFFER_BIT);
        drawFlat(app, eye, NEAR);
        eye.bind();
        drawFlat(app, eye, NEAR, { map: target.texture });
      };
    },
  ],
  grabPass: [
    /reads back what it has drawn/,
    (app) => {
      const { gl } = app;
      const texture = app.texture(null, 16);
      return (eye) => {
        gl.bindTexture(gl.TEXTURE_2D, texture);
        gl.copyTexSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 48 * eye.index + 8, 16, 16, 16);
        drawFlat(app, eye, NEAR, { map: texture });
      };
    },
  ],
  /** Its twin does not link: the name is one that the twin needs. */
  unconvertible: [
    /program "clash" cannot be converted/,
    (app) => {
      const draw = app.program(
        'clash',
        PLAIN_VERTEX.replaceAll('mvp', 'glslMultiviewEyes'),
        'void main() { gl_FragColor = vec4(1.); }',
      );
      return (eye) => draw({ glslMultiviewEyes: multiply(eye.viewProjection, NEAR) });
    },
  ],
};
