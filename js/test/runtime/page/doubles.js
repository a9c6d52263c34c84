// Stand-ins for what no browser here has. Each throws where the real thing would raise an error.

export function demand(condition, rule) {
  if (!condition) throw new Error(`Broke a rule: ${rule}`);
}

/**
 * Gives a context an `OCULUS_multiview` that checks its arguments and then draws with the real
 * `OVR_multiview2`, without multisampling. Returns the list of attachments made.
 */
export function addOculusMultiview(gl) {
  const calls = [];
  const getExtension = gl.getExtension.bind(gl);
  const samplesByFramebuffer = new WeakMap();

  function attach(count, args, samples, [target, attachment, texture, level], [baseViewIndex, numViews]) {
    const real = getExtension('OVR_multiview2');
    const framebuffer = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
    const multisampled = [
      gl.COLOR_ATTACHMENT0,
      gl.DEPTH_ATTACHMENT,
      gl.STENCIL_ATTACHMENT,
      gl.DEPTH_STENCIL_ATTACHMENT,
    ];
    demand(args.length === count, `it takes ${count} arguments`);
    demand(
      args.every((arg, i) => i === 2 || Number.isInteger(arg)),
      'all but the texture are integers',
    );
    demand(target === gl.DRAW_FRAMEBUFFER && framebuffer, 'the target is a bound DRAW_FRAMEBUFFER');
    demand(gl.isTexture(texture) && level === 0, 'it attaches level 0 of a live texture');
    demand(samples >= 0 && samples <= gl.getParameter(gl.MAX_SAMPLES), 'samples is at most MAX_SAMPLES');
    demand(!samples || multisampled.includes(attachment), 'only the first colour attachment is multisampled');
    demand(baseViewIndex === 0 && numViews >= 1 && numViews <= gl.getParameter(real.MAX_VIEWS_OVR), 'the views exist');
    demand((samplesByFramebuffer.get(framebuffer) ?? samples) === samples, 'all attachments have the same samples');
    samplesByFramebuffer.set(framebuffer, samples);
    const name = ['COLOR_ATTACHMENT0', 'COLOR_ATTACHMENT1', 'DEPTH_ATTACHMENT', 'DEPTH_STENCIL_ATTACHMENT'].find(
      (key) => gl[key] === attachment,
    );
    calls.push(`${name}, ${samples} samples, ${numViews} views`);
    real.framebufferTextureMultiviewOVR(target, attachment, texture, level, baseViewIndex, numViews);
  }

  const extension = {
    MAX_VIEWS_OVR: 0x9631,
    framebufferTextureMultiviewOVR: (...args) => attach(6, args, 0, args, args.slice(4)),
    framebufferTextureMultisampleMultiviewOVR: (...args) => attach(7, args, args[4], args, args.slice(5)),
  };
  gl.getExtension = (name) =>
    name === 'OCULUS_multiview' ? getExtension('OVR_multiview2') && extension : getExtension(name);
  return calls;
}

/**
 * Adds the rules of the WebXR and Layers specifications that the emulator does not enforce. Returns
 * the `init` of each projection layer.
 */
export function enforceLayerRules(gl, { depthTexture = true, ignoreDepthValues = false } = {}) {
  const inits = [];
  const binding = XRWebGLBinding.prototype;
  const { createProjectionLayer, getViewSubImage } = binding;
  const { updateRenderState } = XRSession.prototype;
  const { makeXRCompatible, deleteTexture } = gl;
  const opaque = new WeakSet();
  let compatible = false;

  gl.canvas.addEventListener('webglcontextlost', () => (compatible = false));
  gl.makeXRCompatible = async () => {
    await makeXRCompatible.call(gl);
    compatible = true;
  };
  gl.deleteTexture = (texture) => {
    demand(!opaque.has(texture), "a layer's texture is not the app's to delete");
    deleteTexture.call(gl, texture);
  };
  XRSession.prototype.updateRenderState = function (state) {
    demand(!(state.baseLayer && state.layers), 'baseLayer and layers are not both set');
    updateRenderState.call(this, state);
  };
  binding.createProjectionLayer = function (init) {
    demand(compatible, 'the context is XR compatible');
    demand(
      [0, gl.DEPTH_COMPONENT24, gl.DEPTH24_STENCIL8].includes(init.depthFormat),
      'the depth format is a listed one',
    );
    inits.push(init);
    const layer = createProjectionLayer.call(this, depthTexture ? init : { ...init, depthFormat: 0 });
    return Object.assign(layer, { ignoreDepthValues });
  };
  binding.getViewSubImage = function (layer, view) {
    demand(this.session.renderState.layers.includes(layer), 'the layer is in the render state');
    const image = getViewSubImage.call(this, layer, view);
    for (const texture of [image.colorTexture, image.depthStencilTexture]) if (texture) opaque.add(texture);
    return image;
  };
  return inits;
}

/** Gives `XRWebGLLayer` a framebuffer, as a headset does. The emulator's is null, which hides a forgotten bind. */
export function giveWebGLLayerAFramebuffer(gl) {
  const framebuffer = gl.createFramebuffer();
  gl.bindFramebuffer(gl.FRAMEBUFFER, framebuffer);
  for (const [attachment, format] of [
    [gl.COLOR_ATTACHMENT0, gl.RGBA8],
    [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
  ]) {
    const storage = gl.createRenderbuffer();
    gl.bindRenderbuffer(gl.RENDERBUFFER, storage);
    gl.renderbufferStorage(gl.RENDERBUFFER, format, innerWidth, innerHeight);
    gl.framebufferRenderbuffer(gl.FRAMEBUFFER, attachment, gl.RENDERBUFFER, storage);
  }
  gl.bindFramebuffer(gl.FRAMEBUFFER, null);
  const inits = [];
  globalThis.XRWebGLLayer = class extends XRWebGLLayer {
    constructor(session, context, init) {
      super(session, context, init);
      inits.push(init);
    }

    get framebuffer() {
      return framebuffer;
    }
  };
  return { framebuffer, inits };
}
