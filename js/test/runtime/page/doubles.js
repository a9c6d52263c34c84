// Stand-ins for what no browser here has. Each throws where the real thing would raise an error.

export function demand(condition, rule) {
  if (!condition) throw new Error(`Broke a rule: ${rule}`);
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
