// A strict stand-in for WebXR, stepped by hand: `headset.step()` runs one frame and returns what each eye shows.
// It raises the errors of the WebXR and Layers specifications that auto.js could cause. A classic script.
(() => {
  const SIZE = 48;
  const parameters = new URLSearchParams(location.search);
  const GL = WebGL2RenderingContext.prototype;
  const natives = Object.getOwnPropertyDescriptors(GL);
  const bareContexts = new WeakMap();
  const headset = (globalThis.headset = {
    position: [0.1, 1.6, 0.2],
    yaw: 0.05,
    cant: 0,
    apart: 0.064,
    draws: 0,
    layersMade: [],
    updates: 0,
  });

  for (const name of Object.keys(natives).filter((key) => /^draw(Arrays|Elements)/.test(key))) {
    GL[name] = function (...args) {
      headset.draws++;
      natives[name].value.apply(this, args);
    };
  }

  /** The context beneath all hooks. */
  function bare(context) {
    if (!bareContexts.has(context)) {
      const entries = Object.entries(natives).map(([name, { value }]) => [name, value?.bind?.(context) ?? value]);
      bareContexts.set(context, Object.fromEntries(entries));
    }
    return bareContexts.get(context);
  }

  function demand(condition, rule) {
    if (!condition) throw new TypeError(`Broke a rule of WebXR: ${rule}`);
  }

  /** Runs `work` and leaves the bindings and the state that a clear obeys as they were. */
  function aside(gl, work) {
    const names = [
      'DRAW_FRAMEBUFFER_BINDING',
      'READ_FRAMEBUFFER_BINDING',
      'TEXTURE_BINDING_2D',
      'TEXTURE_BINDING_2D_ARRAY',
      'RENDERBUFFER_BINDING',
      'COLOR_WRITEMASK',
      'DEPTH_WRITEMASK',
      'SCISSOR_TEST',
    ];
    const [draw, read, flat, array, renderbuffer, colorMask, depthMask, scissored] = names.map((name) =>
      gl.getParameter(gl[name]),
    );
    if (gl.isContextLost()) return undefined;
    gl.colorMask(true, true, true, true);
    gl.depthMask(true);
    gl.disable(gl.SCISSOR_TEST);
    const result = work();
    gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, draw);
    gl.bindFramebuffer(gl.READ_FRAMEBUFFER, read);
    gl.bindTexture(gl.TEXTURE_2D, flat);
    gl.bindTexture(gl.TEXTURE_2D_ARRAY, array);
    gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
    gl.colorMask(...colorMask);
    gl.depthMask(depthMask);
    if (scissored) gl.enable(gl.SCISSOR_TEST);
    return result;
  }

  /** The pixels behind a layer. */
  class Swapchain {
    constructor(context, { isArray = false, hasDepth = true, scale = 1, samples = 0 }) {
      const gl = (this.gl = bare(context));
      const size = (this.size = Math.round(SIZE * scale));
      this.isArray = isArray;
      aside(gl, () => {
        [this.color, this.depth] = [gl.RGBA8, hasDepth && gl.DEPTH_COMPONENT24].map((format) =>
          format ? this.#createTexture(format) : null,
        );
        this.eyes = [0, 1].map((eye) => ({
          framebuffer: this.#createFramebuffer(eye),
          viewport: { x: isArray ? 0 : (eye ^ parameters.has('swapped')) * size, y: 0, width: size, height: size },
        }));
        this.framebuffer = samples ? this.#createMultisampled(samples) : this.#createFramebuffer(0);
        this.isMultisampled = samples > 0;
      });
    }

    #createTexture(format) {
      const { gl, size, isArray } = this;
      const texture = gl.createTexture();
      gl.bindTexture(isArray ? gl.TEXTURE_2D_ARRAY : gl.TEXTURE_2D, texture);
      if (isArray) gl.texStorage3D(gl.TEXTURE_2D_ARRAY, 1, format, size, size, 2);
      else gl.texStorage2D(gl.TEXTURE_2D, 1, format, 2 * size, size);
      return texture;
    }

    #createFramebuffer(eye) {
      const { gl } = this;
      const framebuffer = gl.createFramebuffer();
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      for (const [at, texture] of [
        [gl.COLOR_ATTACHMENT0, this.color],
        [gl.DEPTH_ATTACHMENT, this.depth],
      ]) {
        if (this.isArray) gl.framebufferTextureLayer(gl.FRAMEBUFFER, at, texture, 0, eye);
        else gl.framebufferTexture2D(gl.FRAMEBUFFER, at, gl.TEXTURE_2D, texture, 0);
      }
      return framebuffer;
    }

    #createMultisampled(samples) {
      const { gl, size } = this;
      const framebuffer = gl.createFramebuffer();
      gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
      for (const [at, format] of [
        [gl.COLOR_ATTACHMENT0, gl.RGBA8],
        [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
      ]) {
        const renderbuffer = gl.createRenderbuffer();
        gl.bindRenderbuffer(gl.RENDERBUFFER, renderbuffer);
        gl.renderbufferStorageMultisample(gl.RENDERBUFFER, samples, format, 2 * size, size);
        gl.framebufferRenderbuffer(gl.FRAMEBUFFER, at, gl.RENDERBUFFER, renderbuffer);
      }
      return framebuffer;
    }

    clear() {
      const { gl } = this;
      aside(gl, () => {
        for (const framebuffer of [this.framebuffer, ...this.eyes.map((eye) => eye.framebuffer)]) {
          gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
          gl.clearBufferfv(gl.COLOR, 0, [0, 0, 0, 0]);
          gl.clearBufferfv(gl.DEPTH, 0, [1]);
        }
      });
    }

    read() {
      const { gl, size } = this;
      return aside(gl, () => {
        gl.bindFramebuffer(gl.READ_FRAMEBUFFER, this.framebuffer);
        gl.bindFramebuffer(gl.DRAW_FRAMEBUFFER, this.eyes[0].framebuffer);
        if (this.isMultisampled)
          gl.blitFramebuffer(0, 0, 2 * size, size, 0, 0, 2 * size, size, gl.COLOR_BUFFER_BIT, gl.NEAREST);
        return this.eyes.map(({ framebuffer, viewport }) => {
          const pixels = new Uint8Array(size * size * 4);
          gl.bindFramebuffer(gl.READ_FRAMEBUFFER, framebuffer);
          gl.readPixels(viewport.x, 0, size, size, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
          return pixels.toBase64();
        });
      });
    }
  }
  const swapchains = new WeakMap();

  class XRRigidTransform {
    /** It can only turn about y. */
    constructor({ x = 0, y = 0, z = 0 } = {}, orientation = { x: 0, y: 0, z: 0, w: 1 }) {
      const [c, s] = [1 - 2 * orientation.y ** 2, 2 * orientation.y * orientation.w];
      Object.assign(this, {
        position: { x, y, z, w: 1 },
        orientation,
        matrix: Float32Array.of(c, 0, -s, 0, 0, 1, 0, 0, s, 0, c, 0, x, y, z, 1),
      });
    }

    get inverse() {
      const m = this.matrix;
      const position = { x: -m[0] * m[12] - m[2] * m[14], y: -m[13], z: -m[8] * m[12] - m[10] * m[14] };
      return new XRRigidTransform(position, { ...this.orientation, y: -this.orientation.y });
    }
  }

  function headTransform(sideways, turn) {
    const {
      position: [x, y, z],
      yaw,
    } = headset;
    const half = (yaw + turn) / 2;
    return new XRRigidTransform(
      { x: x + sideways * Math.cos(yaw), y, z: z - sideways * Math.sin(yaw) },
      { x: 0, y: Math.sin(half), z: 0, w: Math.cos(half) },
    );
  }

  class XRView {
    #index;
    #transform;
    #projection;

    constructor(index, { depthNear: near, depthFar: far }) {
      const side = index ? 1 : -1;
      this.#index = index;
      this.#transform = headTransform((side * headset.apart) / 2, -side * headset.cant);
      this.#projection = Float32Array.of(
        0.95,
        0,
        0,
        0,
        0,
        0.9,
        0,
        0,
        0.2 * side,
        -0.08,
        (far + near) / (near - far),
        -1,
        0,
        0,
        (2 * far * near) / (near - far),
        0,
      );
    }

    /** Throws for a look-alike, as the browser's functions do. */
    static indexOf = (view) => view.#index;
    get eye() {
      return this.#index ? 'right' : 'left';
    }
    get transform() {
      return this.#transform;
    }
    get projectionMatrix() {
      return this.#projection;
    }
    requestViewportScale(scale) {
      (headset.viewportScales ??= [])[this.#index] = scale;
    }
  }

  class XRViewerPose {
    #views;

    constructor(state) {
      this.transform = headTransform(0, 0);
      this.#views = Object.freeze([new XRView(0, state), new XRView(1, state)]);
    }

    get views() {
      return this.#views;
    }
  }

  class XRFrame {
    constructor(session) {
      this.session = session;
    }
    getViewerPose() {
      return headset.keptPose ?? new XRViewerPose(this.session.renderState);
    }
  }

  class XRRenderState {
    depthNear = 0.1;
    depthFar = 100;
    shown = { baseLayer: null, layers: [] };
    get baseLayer() {
      return this.shown.baseLayer;
    }
    get layers() {
      return this.shown.layers;
    }
  }

  class XRSession extends EventTarget {
    renderState = new XRRenderState();
    inputSources = [];
    enabledFeatures = [];
    environmentBlendMode = 'opaque';
    visibilityState = 'visible';
    #pending = [];
    #callbacks = new Map();
    #handles = 0;

    async requestReferenceSpace() {
      return new EventTarget();
    }
    requestAnimationFrame(callback) {
      return (this.#callbacks.set(++this.#handles, callback), this.#handles);
    }
    cancelAnimationFrame(handle) {
      this.#callbacks.delete(handle);
    }

    updateRenderState(state) {
      if (headset.session !== this) throw new DOMException('The session has ended.', 'InvalidStateError');
      demand(!(state.baseLayer && state.layers), 'baseLayer and layers cannot both be set');
      headset.updates += Number(Boolean(state.baseLayer ?? state.layers));
      this.#pending.push(state);
    }

    async end() {
      headset.session = null;
      this.dispatchEvent(new Event('end'));
    }

    /** @returns The swapchain that the frame was shown from. */
    runFrame(time, isQuick) {
      for (const { baseLayer, layers, ...depths } of this.#pending.splice(0)) {
        Object.assign(this.renderState, depths);
        if (baseLayer || layers)
          this.renderState.shown = { baseLayer: baseLayer ?? null, layers: Object.freeze([...(layers ?? [])]) };
      }
      const { baseLayer, layers } = this.renderState.shown;
      const swapchain = swapchains.get(baseLayer ?? layers.find((layer) => swapchains.has(layer)));
      if (!swapchain) return null;
      if (!isQuick) swapchain.clear();
      const frame = new XRFrame(this);
      for (const handle of [...this.#callbacks.keys()]) {
        const callback = this.#callbacks.get(handle);
        try {
          if (this.#callbacks.delete(handle)) callback(time, frame);
        } catch (error) {
          reportError(error);
        }
      }
      return swapchain;
    }
  }

  class XRWebGLLayer {
    fixedFoveation = 0;

    constructor(session, context, { antialias = true, framebufferScaleFactor: scale } = {}) {
      const swapchain = new Swapchain(context, { scale, samples: antialias && parameters.has('msaa') ? 4 : 0 });
      swapchains.set(this, swapchain);
      Object.assign(this, {
        antialias,
        framebuffer: swapchain.framebuffer,
        framebufferWidth: 2 * swapchain.size,
        framebufferHeight: swapchain.size,
      });
    }

    getViewport(view) {
      return swapchains.get(this).eyes[XRView.indexOf(view)].viewport;
    }
  }

  class XRWebGLBinding {
    #session;
    #context;

    constructor(session, context) {
      this.#session = session;
      this.#context = context;
    }

    createProjectionLayer(init) {
      const isArray = init.textureType === 'texture-array';
      const swapchain = new Swapchain(this.#context, {
        isArray,
        hasDepth: init.depthFormat !== 0,
        scale: init.scaleFactor,
      });
      const layer = {
        init,
        fixedFoveation: 0,
        ignoreDepthValues: false,
        textureWidth: swapchain.size * (isArray ? 1 : 2),
        textureHeight: swapchain.size,
        destroy() {},
      };
      swapchains.set(layer, swapchain);
      headset.layersMade.push(layer);
      return layer;
    }

    getViewSubImage(layer, view) {
      demand(this.#session.renderState.shown.layers.includes(layer), 'only a layer that is shown has images');
      const [{ color, depth, eyes, isArray }, eye] = [swapchains.get(layer), XRView.indexOf(view)];
      return (eyes[eye].image ??= {
        colorTexture: color,
        depthStencilTexture: depth,
        imageIndex: isArray ? eye : null,
        viewport: eyes[eye].viewport,
        colorTextureWidth: layer.textureWidth,
        colorTextureHeight: layer.textureHeight,
      });
    }
  }

  class XRSystem {
    async requestSession() {
      return (headset.session = new XRSession());
    }
  }

  let time = 0;
  headset.step = async () => {
    headset.draws = 0;
    const swapchain = headset.session.runFrame((time += 11));
    const result = {
      draws: headset.draws,
      isArray: swapchain?.isArray,
      eyes: swapchain?.read(),
      glError: swapchain?.gl.getError(),
    };
    await new Promise((done) => queueMicrotask(done));
    return result;
  };
  /** With none of its own GL calls, and nothing read back. */
  headset.stepQuickly = () => headset.session.runFrame((time += 11), true);

  Object.assign(globalThis, {
    XRRigidTransform,
    XRView,
    XRViewerPose,
    XRFrame,
    XRRenderState,
    XRSession,
    XRWebGLLayer,
    XRSystem,
  });
  globalThis.XRWebGLBinding = parameters.has('layers') ? XRWebGLBinding : undefined;
  Object.defineProperty(navigator, 'xr', { value: new XRSystem(), configurable: true });
  GL.makeXRCompatible = async () => {};
})();
