// Asks the device what it does with a multiview pass: draws one, interrupts it in each way that apps do, and reads it back.

/** @typedef {'image' | 'pixels' | 'mipmap' | 'buffer' | 'flush' | 'framebuffer'} Interruption */

/**
 * What the device does with one kind of target.
 * @typedef {object} TargetResult
 * @property {number} samples
 * @property {boolean} stencil
 * @property {string | null} failure What went wrong with a pass that nothing interrupted.
 * @property {Interruption[]} losesPassOn
 */

/** @typedef {{ renderer: string, extension: string | null, targets: TargetResult[] }} SelfTest */

/** @type {Record<Interruption, string>} */
export const INTERRUPTIONS = {
  image: 'an image upload',
  pixels: 'a typed-array upload',
  mipmap: 'generateMipmap',
  buffer: 'a buffer upload',
  flush: 'a flush',
  framebuffer: 'another framebuffer',
};

/** A tiled GPU may draw a small target without its tiles. */
const SIZE = 256;
const STRIP = SIZE / 4;
const SAMPLES = 4;

/** Both stages read the view's index, as a converted program's do. Red is the paint, and green and blue the view. */
const SHADERS = [
  `layout(num_views = 2) in; uniform float depth, greens[2]; out float green;
void main() { green = greens[gl_ViewID_OVR]; gl_Position = vec4(gl_VertexID % 2 * 4 - 1, gl_VertexID / 2 * 4 - 1, depth, 1); }`,
  `precision highp float; uniform float red; in float green; out vec4 color;
void main() { color = vec4(red, green, gl_ViewID_OVR, 1); }`,
].map((body) => `#version 300 es\n#extension GL_OVR_multiview2 : require\n${body}`);
const [NEAR_RED, STENCIL_RED, FAR_RED] = [250, 170, 90];

/**
 * @param {WebGL2RenderingContext | null} gl A context that nothing else uses.
 * @returns {SelfTest}
 */
export function runSelfTest(gl) {
  const [oculus, standard] = [gl?.getExtension('OCULUS_multiview'), gl?.getExtension('OVR_multiview2')];
  const names = gl?.getExtension('WEBGL_debug_renderer_info');
  const renderer = gl?.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER) ?? 'no WebGL2';
  if (!gl || !(oculus ?? standard)) return { renderer, extension: null, targets: [] };
  const bench = new Bench(gl, oculus ?? standard);
  const counts = oculus ? [0, Math.min(SAMPLES, gl.getParameter(gl.MAX_SAMPLES))] : [0];
  return {
    renderer,
    extension: oculus ? 'OCULUS_multiview' : 'OVR_multiview2',
    targets: counts.flatMap((samples) => [false, true].map((stencil) => bench.test(samples, stencil))),
  };
}

/**
 * The answers as plain text, for a bug report.
 * @param {SelfTest} selfTest
 */
export function describeSelfTest({ renderer, extension, targets }) {
  const lines = targets.map((target) => `${describeKind(target)}: ${describeResult(target)}`);
  return [`glsl-multiview self-test on ${renderer}`, navigator.userAgent, extension ?? 'No multiview', ...lines].join(
    '\n',
  );
}

/** @param {TargetResult} target */
export function describeKind({ samples, stencil }) {
  return `${samples ? `${samples}x MSAA` : 'no MSAA'}, ${stencil ? 'depth and stencil' : 'depth'}`;
}

/** @param {TargetResult} target */
export function describeResult({ failure, losesPassOn }) {
  const causes = losesPassOn.map((cause) => INTERRUPTIONS[cause]).join(', ');
  return failure ?? (causes ? `the pass is lost on ${causes}` : 'the pass survives every interruption');
}

/** The program, and the objects that the interruptions use. */
class Bench {
  #gl;
  #extension;
  #program;
  #other;
  #canvas = Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE });
  #offscreen = new OffscreenCanvas(SIZE, SIZE);

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {any} extension
   */
  constructor(gl, extension) {
    this.#gl = gl;
    this.#extension = extension;
    const program = (this.#program = gl.createProgram());
    [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].forEach((type, i) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, SHADERS[i]);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    });
    gl.linkProgram(program);
    this.#canvas.getContext('2d')?.fillRect(0, 0, SIZE, SIZE);
    this.#offscreen.getContext('2d');
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texStorage2D(gl.TEXTURE_2D, 2, gl.RGBA8, SIZE, SIZE);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bindFramebuffer(gl.FRAMEBUFFER, (this.#other = gl.createFramebuffer()));
    gl.framebufferTextureLayer(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, this.#createArray(gl.RGBA8), 0, 0);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, gl.createFramebuffer());
    for (const test of [gl.DEPTH_TEST, gl.STENCIL_TEST, gl.SCISSOR_TEST]) gl.enable(test);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.REPLACE);
    gl.viewport(0, 0, SIZE, SIZE);
  }

  /** @param {GLenum} format */
  #createArray(format) {
    const gl = this.#gl;
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, texture);
    gl.texStorage3D(gl.TEXTURE_2D_ARRAY, 1, format, SIZE, SIZE, 2);
    return texture;
  }

  /**
   * @param {number} samples
   * @param {boolean} stencil
   * @returns {TargetResult}
   */
  test(samples, stencil) {
    const gl = this.#gl;
    const failed = (/** @type {string} */ failure) => ({ samples, stencil, failure, losesPassOn: [] });
    if (!gl.getProgramParameter(this.#program, gl.LINK_STATUS)) return failed('a multiview program does not link');
    gl.useProgram(this.#program);
    gl.uniform1fv(gl.getUniformLocation(this.#program, 'greens'), [1, 0]);
    const color = this.#createArray(gl.RGBA8);
    const depth = this.#createArray(stencil ? gl.DEPTH24_STENCIL8 : gl.DEPTH_COMPONENT24);
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, gl.createFramebuffer());
    this.#attach(gl.COLOR_ATTACHMENT0, color, samples);
    this.#attach(stencil ? gl.DEPTH_STENCIL_ATTACHMENT : gl.DEPTH_ATTACHMENT, depth, samples);
    const [status, error] = [gl.checkFramebufferStatus(gl.DRAW_FRAMEBUFFER), gl.getError()];
    if (error || status !== gl.FRAMEBUFFER_COMPLETE)
      return failed(`the target is refused (${error ? 'error' : 'status'} 0x${(error || status).toString(16)})`);

    const survives = (/** @type {Interruption | null} */ interruption) => {
      this.#drawPass(interruption);
      return this.#isRight(color, stencil);
    };
    if (!survives(null)) return failed('a pass comes out wrong');
    const interruptions = /** @type {Interruption[]} */ (Object.keys(INTERRUPTIONS));
    return { samples, stencil, failure: null, losesPassOn: interruptions.filter((it) => !survives(it)) };
  }

  /**
   * @param {GLenum} attachment
   * @param {WebGLTexture} texture
   * @param {number} samples
   */
  #attach(attachment, texture, samples) {
    const target = this.#gl.DRAW_FRAMEBUFFER;
    if (samples)
      this.#extension.framebufferTextureMultisampleMultiviewOVR(target, attachment, texture, 0, samples, 0, 2);
    else this.#extension.framebufferTextureMultiviewOVR(target, attachment, texture, 0, 0, 2);
  }

  /**
   * Four strips, which show that the depth, the stencil, later draws and the clear have each come through.
   * @param {Interruption | null} interruption
   */
  #drawPass(interruption) {
    const gl = this.#gl;
    gl.scissor(0, 0, SIZE, SIZE);
    gl.clearColor(0, 1, 1, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.stencilFunc(gl.ALWAYS, 1, 0xff);
    this.#paint(0, 2, 0, NEAR_RED);
    if (interruption) this.#interrupt(interruption);
    gl.stencilFunc(gl.ALWAYS, 0, 0xff);
    this.#paint(0, 3, 0.5, FAR_RED);
    gl.stencilFunc(gl.EQUAL, 1, 0xff);
    this.#paint(1, 1, -0.5, STENCIL_RED);
    this.#paint(3, 1, -0.5, STENCIL_RED);
  }

  /**
   * @param {number} first
   * @param {number} strips
   * @param {number} depth
   * @param {number} red
   */
  #paint(first, strips, depth, red) {
    const gl = this.#gl;
    gl.scissor(first * STRIP, 0, strips * STRIP, SIZE);
    gl.uniform1f(gl.getUniformLocation(this.#program, 'depth'), depth);
    gl.uniform1f(gl.getUniformLocation(this.#program, 'red'), red / 255);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  /** @param {Interruption} interruption */
  #interrupt(interruption) {
    const gl = this.#gl;
    const upload = (/** @type {TexImageSource} */ source) =>
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, gl.RGBA, gl.UNSIGNED_BYTE, source);
    if (interruption === 'image') {
      // A canvas may be copied on the GPU, and a bitmap takes another path.
      upload(this.#canvas);
      upload(this.#offscreen.transferToImageBitmap());
    } else if (interruption === 'pixels') {
      upload(new ImageData(SIZE, SIZE));
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, 2, 2, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(16));
    } else if (interruption === 'mipmap') gl.generateMipmap(gl.TEXTURE_2D);
    else if (interruption === 'flush') gl.flush();
    else if (interruption === 'buffer') gl.bufferData(gl.ARRAY_BUFFER, new Uint8Array(SIZE), gl.DYNAMIC_DRAW);
    else {
      const target = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.#other);
      gl.clear(gl.COLOR_BUFFER_BIT);
      gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, target);
    }
  }

  /**
   * @param {WebGLTexture} color
   * @param {boolean} stencil With none, every stencil test passes.
   */
  #isRight(color, stencil) {
    const gl = this.#gl;
    const row = new Uint8Array(4 * SIZE);
    const isRight = [0, 1].every((view) => {
      gl.framebufferTextureLayer(gl.READ_FRAMEBUFFER, gl.COLOR_ATTACHMENT0, color, 0, view);
      gl.readPixels(0, SIZE / 2, SIZE, 1, gl.RGBA, gl.UNSIGNED_BYTE, row);
      return [NEAR_RED, STENCIL_RED, FAR_RED, stencil ? 0 : STENCIL_RED].every((red, strip) => {
        const expected = red ? [red, 255 * (1 - view), 255 * view] : [0, 255, 255];
        return expected.every((value, channel) => Math.abs(row[4 * STRIP * (strip + 0.5) + channel] - value) < 8);
      });
    });
    return !gl.getError() && isRight;
  }
}
