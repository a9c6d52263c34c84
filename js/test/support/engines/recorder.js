// Runs in the page. Watches WebGL1 itself, so it knows nothing of any engine.

/** Two cameras that differ as eyes do. `roll`, `yaw` and `pitch` are radians; `skew` moves the frustum off centre. */
const LEFT = { x: -0.13, y: 0.52, z: 6.03, yaw: 0.04, pitch: -0.06, roll: 0.01, skew: -0.15 };
const RIGHT = { x: 0.11, y: 0.55, z: 5.98, yaw: -0.03, pitch: -0.05, roll: 0.02, skew: 0.15 };
const DRAW_CALLS = ['drawArrays', 'drawElements'];
const INSTANCED_DRAW_CALLS = ['drawArraysInstancedANGLE', 'drawElementsInstancedANGLE'];

/**
 * @param {AsyncIterable<{ name: string, render: (eye: object) => unknown, shadows?: boolean }>} scenes
 *   With `shadows`, what a scene draws off screen is a shadow pass.
 */
export async function recordScenes(scenes) {
  let draws = [];
  watchDraws((draw) => draws.push(draw));
  const programs = new Map();
  for await (const scene of scenes) {
    const frames = [];
    // The first frame is for what engines set up late. The third shows what changes by itself.
    for (const eye of [LEFT, LEFT, LEFT, RIGHT]) {
      draws = [];
      await scene.render(eye);
      frames.push(Map.groupBy(draws, ({ vertex, fragment }) => vertex + fragment));
    }
    const [, left, again, right] = frames;
    if (!left.size) throw new Error(`The scene "${scene.name}" drew nothing.`);
    let added = 0;
    for (const [key, drawn] of left) {
      if ([again, right].some((frame) => frame.get(key)?.length !== drawn.length)) {
        throw new Error(`The scene "${scene.name}" draws other objects from frame to frame.`);
      }
      if (!programs.has(key)) programs.set(key, newProgram(added++ ? `${scene.name}-${added}` : scene.name, drawn[0]));
      const program = programs.get(key);
      program.shadowPass &&= Boolean(scene.shadows) && drawn.every((draw) => draw.offScreen);
      for (const name of changedUniforms(drawn, again.get(key))) program.unstable.add(name);
      for (const name of changedUniforms(again.get(key), right.get(key))) program.moved.add(name);
    }
  }
  return [...programs.values()].map(({ names, moved, unstable, ...program }) => ({
    ...program,
    perView: names.filter((name) => moved.has(name) && !unstable.has(name)),
    shared: names.filter((name) => !moved.has(name) && !unstable.has(name)),
    unstable: [...unstable].sort(),
  }));
}

function newProgram(name, { vertex, fragment, values }) {
  return {
    name,
    vertex,
    fragment,
    shadowPass: true,
    names: Object.keys(values).sort(),
    moved: new Set(),
    unstable: new Set(),
  };
}

/** Ignores the order of the draws, which engines sort by distance. */
function changedUniforms(before, after) {
  const history = (draws, name) =>
    draws
      .map(({ values }) => values[name])
      .sort()
      .join('|');
  return Object.keys(before[0].values).filter((name) => history(before, name) !== history(after, name));
}

/** Reports each draw and does not carry it out: no pixel is needed, and software rendering is slow. */
function watchDraws(report) {
  const { prototype } = WebGLRenderingContext;
  const { linkProgram, getExtension } = prototype;
  const sources = new WeakMap();

  prototype.linkProgram = function (program) {
    const source = (type) => {
      const shader = this.getAttachedShaders(program).find(
        (one) => this.getShaderParameter(one, this.SHADER_TYPE) === type,
      );
      return this.getShaderSource(shader);
    };
    // Read now, since engines delete their shaders after the link.
    sources.set(program, { vertex: source(this.VERTEX_SHADER), fragment: source(this.FRAGMENT_SHADER) });
    linkProgram.call(this, program);
  };
  function onDraw() {
    const program = this.getParameter(this.CURRENT_PROGRAM);
    if (!this.getProgramParameter(program, this.LINK_STATUS)) throw new Error(this.getProgramInfoLog(program));
    const offScreen = this.getParameter(this.FRAMEBUFFER_BINDING) !== null;
    report({ ...sources.get(program), offScreen, values: uniformValues(this, program) });
  }
  for (const name of DRAW_CALLS) prototype[name] = onDraw;
  prototype.getExtension = function (name) {
    // Without this one, programs are ready as soon as they are linked.
    if (name === 'KHR_parallel_shader_compile') return null;
    const extension = getExtension.call(this, name);
    if (name === 'ANGLE_instanced_arrays') for (const call of INSTANCED_DRAW_CALLS) extension[call] = onDraw.bind(this);
    return extension;
  };
}

/** Every active uniform's value as text, by its declared name. */
function uniformValues(gl, program) {
  const values = {};
  for (let index = 0; index < gl.getProgramParameter(program, gl.ACTIVE_UNIFORMS); index++) {
    const { name, size } = gl.getActiveUniform(program, index);
    const [root] = name.split(/[.[]/);
    for (let element = 0; element < size; element++) {
      const location = gl.getUniformLocation(program, name.replace(/\[0]$/, `[${element}]`));
      values[root] = `${values[root] ?? ''}${gl.getUniform(program, location)};`;
    }
  }
  return values;
}

/** A small picture for any kind of map. */
export function picture() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 16, height: 16 });
  const context = canvas.getContext('2d');
  context.fillStyle = '#88f';
  context.fillRect(0, 0, 16, 16);
  return canvas;
}
