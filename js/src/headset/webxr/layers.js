// `XRWebGLLayer`, and the layers of `XRWebGLBinding`. Only those that hold the eyes are read: nothing is composited.

import { current, headset } from '../device.js';
import { GL, contextOf } from '../gl/context.js';
import { Swapchain } from '../gl/swapchain.js';
import { INTERFACES, demand, expose, stateOf, withState } from './interface.js';
import { XRRigidTransform, XRView } from './spaces.js';

const [SRGB_ALPHA_EXT, LAYER_SAMPLES] = [0x8c42, 4];
/** @type {Record<number, number>} The formats that a layer may ask for, and what it gets. */
const COLOR_FORMATS = {
  [GL.RGBA]: GL.RGBA8,
  [GL.RGBA8]: GL.RGBA8,
  [GL.RGB]: GL.RGB8,
  [GL.RGB8]: GL.RGB8,
  [GL.SRGB]: GL.SRGB8_ALPHA8,
  [GL.SRGB8]: GL.SRGB8_ALPHA8,
  [SRGB_ALPHA_EXT]: GL.SRGB8_ALPHA8,
  [GL.SRGB8_ALPHA8]: GL.SRGB8_ALPHA8,
};
/** @type {Record<number, number>} */
const DEPTH_FORMATS = {
  0: 0,
  [GL.DEPTH_COMPONENT]: GL.DEPTH_COMPONENT24,
  [GL.DEPTH_COMPONENT24]: GL.DEPTH_COMPONENT24,
  [GL.DEPTH_STENCIL]: GL.DEPTH24_STENCIL8,
  [GL.DEPTH24_STENCIL8]: GL.DEPTH24_STENCIL8,
};

class XRViewport {}
expose(XRViewport, 'x y width height');

/** Its state has its `session` and `swapchain`. One that holds the eyes has their `size`, and the `scales` it knows of. */
export class XRLayer extends EventTarget {}
expose(XRLayer);

/** @type {(session: unknown, context: unknown) => { session: any, context: import('../gl/context.js').Context }} */
function pair(session, context) {
  const both = { session: stateOf(session, INTERFACES.XRSession), context: contextOf(context) };
  demandUsable(both);
  return both;
}

/** @param {ReturnType<typeof pair>} both */
function demandUsable({ session, context }) {
  demand(!session.hasEnded, 'InvalidStateError', 'The session has ended.');
  demand(!context.gl.isContextLost(), 'InvalidStateError', 'The context is lost.');
  demand(context.isXrCompatible || !session.isImmersive, 'InvalidStateError', 'The context is not XR compatible.');
}

/** @type {(session: any) => number[]} */
const scalesOf = (session) => session.scales.map((/** @type {any} */ scale) => scale.current);

/** @type {(session: any, factor?: number) => Record<string, any>} */
function eyeLayerState(session, factor = 1) {
  const size = Math.round(headset.options.size * Math.min(Math.max(factor, 0.2), 2));
  return { session, size, scales: scalesOf(session), viewports: [], fixedFoveation: 0 };
}

/**
 * Where an eye lies in a layer.
 * @type {(layer: any, eye: number, scale: number) => any}
 */
export function viewportIn({ size, swapchain, viewports }, eye, scale) {
  const width = Math.max(1, Math.floor(size * scale));
  if (viewports[eye]?.width === width) return viewports[eye];
  const x = swapchain.format.layers ? 0 : size * (eye ^ Number(headset.options.swapEyes));
  return (viewports[eye] = withState(new XRViewport(), { x, y: 0, width, height: width }));
}

/**
 * As in Chromium, only the layer that is asked first in a frame hears of a view's new scale.
 * @type {(layer: any, view: unknown) => number} Gives the view's index.
 */
function applyScale(layer, view) {
  const { session, index } = stateOf(view, XRView);
  demand(session === layer.session, 'InvalidStateError', 'The view is of another session.');
  const scale = session.scales[index];
  if (scale.fixedIn !== current.number && scale.current !== scale.wanted) {
    scale.current = scale.wanted;
    layer.scales = scalesOf(session);
  }
  scale.fixedIn = current.number;
  return index;
}

export class XRWebGLLayer extends XRLayer {
  /**
   * @param {unknown} xrSession
   * @param {any} gl
   * @param {XRWebGLLayerInit} [init]
   */
  constructor(xrSession, gl, init = {}) {
    super();
    const { session, context } = pair(xrSession, gl);
    if (!session.isImmersive) {
      const { antialias } = context.gl.getContextAttributes() ?? {};
      withState(this, { session, gl, antialias, ignoreDepthValues: true });
      return;
    }
    const { alpha = true, depth = true, stencil = false } = init;
    const antialias = headset.options.antialias && Boolean(init.antialias ?? true);
    const state = eyeLayerState(session, init.framebufferScaleFactor);
    const swapchain = new Swapchain(context, {
      width: 2 * state.size,
      height: state.size,
      layers: 0,
      color: alpha ? GL.RGBA8 : GL.RGB8,
      depth: stencil ? GL.DEPTH24_STENCIL8 : depth ? GL.DEPTH_COMPONENT24 : 0,
      samples: antialias ? LAYER_SAMPLES : 0,
    });
    const ignoreDepthValues = headset.options.ignoreDepthValues || Boolean(init.ignoreDepthValues) || !depth;
    withState(this, { ...state, swapchain, framebuffer: swapchain.framebuffer, antialias, ignoreDepthValues });
    headset.layersMade.push({ layer: this, init });
  }

  static getNativeFramebufferScaleFactor() {
    return 1;
  }

  get framebufferWidth() {
    const { swapchain, gl } = stateOf(this, XRWebGLLayer);
    return swapchain ? swapchain.format.width : gl.drawingBufferWidth;
  }

  get framebufferHeight() {
    const { swapchain, gl } = stateOf(this, XRWebGLLayer);
    return swapchain ? swapchain.format.height : gl.drawingBufferHeight;
  }

  /** @param {XRView} view */
  getViewport(view) {
    const layer = stateOf(this, XRWebGLLayer);
    const eye = applyScale(layer, view);
    if (layer.swapchain) return viewportIn(layer, eye, layer.scales[eye]);
    return withState(new XRViewport(), { x: 0, y: 0, width: this.framebufferWidth, height: this.framebufferHeight });
  }
}
expose(XRWebGLLayer, 'antialias ignoreDepthValues framebuffer fixedFoveation=');

class XRCompositionLayer extends XRLayer {
  destroy() {
    stateOf(this, XRCompositionLayer).isDestroyed = true;
  }
}
expose(XRCompositionLayer, 'layout mipLevels needsRedraw blendTextureSourceAlpha= forceMonoPresentation= opacity=');

class XRProjectionLayer extends XRCompositionLayer {}
expose(XRProjectionLayer, 'textureWidth textureHeight textureArrayLength ignoreDepthValues fixedFoveation= deltaPose=');
class XRQuadLayer extends XRCompositionLayer {}
expose(XRQuadLayer, 'space= transform= width= height=', 'redraw');
class XRCylinderLayer extends XRCompositionLayer {}
expose(XRCylinderLayer, 'space= transform= radius= centralAngle= aspectRatio=', 'redraw');
class XREquirectLayer extends XRCompositionLayer {}
expose(
  XREquirectLayer,
  'space= transform= radius= centralHorizontalAngle= upperVerticalAngle= lowerVerticalAngle=',
  'redraw',
);

class XRWebGLSubImage {}
expose(
  XRWebGLSubImage,
  `viewport imageIndex colorTexture colorTextureWidth colorTextureHeight depthStencilTexture depthStencilTextureWidth
   depthStencilTextureHeight motionVectorTexture motionVectorTextureWidth motionVectorTextureHeight`,
);

/**
 * The state that all of a binding's layers have.
 * @type {(binding: any, init: any, shape: { width: number, height: number, eyes: number, hasMotion?: boolean }) => any}
 */
function compositionState(binding, init, { width, height, eyes, hasMotion }) {
  const { session, context } = binding;
  const { textureType = 'texture', colorFormat = GL.RGBA, depthFormat = 0, clearOnAccess = true } = init;
  const isArray = textureType === 'texture-array';
  demandUsable(binding);
  demand(isArray ? context.isWebGl2 : textureType === 'texture', 'TypeError', 'This context has no such textureType.');
  demand(
    colorFormat in COLOR_FORMATS && depthFormat in DEPTH_FORMATS,
    'NotSupportedError',
    'No layer has that format.',
  );
  const swapchain = new Swapchain(context, {
    width: isArray ? width : eyes * width,
    height,
    layers: isArray ? eyes : 0,
    color: COLOR_FORMATS[colorFormat],
    depth: context.isWebGl2 && headset.options.layerDepth ? DEPTH_FORMATS[depthFormat] : 0,
    hasMotion,
  });
  const settings = { blendTextureSourceAlpha: true, forceMonoPresentation: false, opacity: 1 };
  return { session, swapchain, clearOnAccess, images: [], mipLevels: 1, needsRedraw: true, ...settings };
}

/** @type {(binding: XRWebGLBinding, layer: XRCompositionLayer, init: any) => XRCompositionLayer} */
function createPanel(binding, layer, init) {
  const state = stateOf(binding, XRWebGLBinding);
  const { viewPixelWidth: width, viewPixelHeight: height, layout = 'mono', transform = new XRRigidTransform() } = init;
  demand(state.session.enabledFeatures.includes('layers'), 'NotSupportedError', 'The session has no "layers" feature.');
  demand(init.space && width > 0 && height > 0, 'TypeError', 'A layer needs a space and a size in pixels.');
  const shared = compositionState(state, init, { width, height, eyes: layout === 'mono' ? 1 : 2 });
  const viewports = [0, shared.swapchain.format.layers ? 0 : width].map((x) =>
    withState(new XRViewport(), { x, y: 0, width, height }),
  );
  return withState(layer, { ...init, ...shared, layout, transform, viewports });
}

/** @type {(binding: XRWebGLBinding, layer: any, eye: number, viewport: object) => XRWebGLSubImage} */
function subImage(binding, layer, eye, viewport) {
  const { swapchain, images } = layer;
  const { format, color, depth, motion, depthWidth, depthHeight } = swapchain;
  demand(
    swapchain.context === stateOf(binding, XRWebGLBinding).context,
    'InvalidStateError',
    'The layer is of another context.',
  );
  if (!swapchain.isTouched && layer.clearOnAccess && headset.options.clearOnAccess && !current.isQuick)
    swapchain.clear();
  swapchain.isTouched = true;
  layer.needsRedraw = false;
  if (images[eye]?.viewport === viewport) return images[eye];
  return (images[eye] = withState(new XRWebGLSubImage(), {
    viewport,
    imageIndex: format.layers ? eye : null,
    colorTexture: color,
    colorTextureWidth: format.width,
    colorTextureHeight: format.height,
    ...(depth && {
      depthStencilTexture: depth,
      depthStencilTextureWidth: depthWidth,
      depthStencilTextureHeight: depthHeight,
    }),
    ...(motion && {
      motionVectorTexture: motion,
      motionVectorTextureWidth: depthWidth,
      motionVectorTextureHeight: depthHeight,
    }),
  }));
}

/** @type {(layer: unknown, Class: Function) => any} */
function shownStateOf(layer, Class) {
  const state = stateOf(layer, Class);
  demand(state.session.state.layers.includes(layer), 'TypeError', 'The layer is not in the render state.');
  demand(current.isRunning, 'InvalidStateError', 'A layer has images only in a frame callback.');
  demand(!state.isDestroyed, 'InvalidStateError', 'The layer has been destroyed.');
  return state;
}

class XRWebGLBinding {
  /**
   * @param {unknown} session
   * @param {unknown} context
   */
  constructor(session, context) {
    const both = pair(session, context);
    demand(both.session.isImmersive, 'InvalidStateError', 'An inline session has no layers.');
    withState(this, { ...both, nativeProjectionScaleFactor: 1, usesDepthValues: !headset.options.ignoreDepthValues });
  }

  /** @param {Partial<XRProjectionLayerInit>} [init] */
  createProjectionLayer(init = {}) {
    const binding = stateOf(this, XRWebGLBinding);
    const eyes = eyeLayerState(binding.session, init.scaleFactor);
    const hasMotion = binding.session.enabledFeatures.includes('space-warp');
    const shape = { width: eyes.size, height: eyes.size, eyes: 2, hasMotion };
    const shared = compositionState(binding, { ...init, depthFormat: init.depthFormat ?? GL.DEPTH_COMPONENT }, shape);
    const { width, height, layers, depth } = shared.swapchain.format;
    const layer = withState(new XRProjectionLayer(), {
      ...eyes,
      ...shared,
      layout: layers ? 'default' : 'stereo-left-right',
      textureWidth: width,
      textureHeight: height,
      textureArrayLength: layers || 1,
      ignoreDepthValues: headset.options.ignoreDepthValues || !depth,
    });
    headset.layersMade.push({ layer, init });
    return layer;
  }

  /** @param {object} init */
  createQuadLayer(init) {
    return createPanel(this, new XRQuadLayer(), init);
  }

  /** @param {object} init */
  createCylinderLayer(init) {
    return createPanel(this, new XRCylinderLayer(), init);
  }

  /** @param {object} init */
  createEquirectLayer(init) {
    return createPanel(this, new XREquirectLayer(), init);
  }

  /** @type {(layer: XRProjectionLayer, view: XRView) => XRWebGLSubImage} */
  getViewSubImage(layer, view) {
    const state = shownStateOf(layer, XRProjectionLayer);
    const eye = applyScale(state, view);
    return subImage(this, state, eye, viewportIn(state, eye, state.session.scales[eye].current));
  }

  /** @type {(layer: XRCompositionLayer, frame: unknown, eye?: string) => XRWebGLSubImage} */
  getSubImage(layer, _frame, eye) {
    const state = shownStateOf(layer, XRCompositionLayer);
    demand(!state.size, 'TypeError', 'A projection layer has an image for each view.');
    const index = Number(eye === 'right' && state.layout !== 'mono');
    return subImage(this, state, index, state.viewports[index]);
  }
}
expose(XRWebGLBinding, 'nativeProjectionScaleFactor usesDepthValues');
