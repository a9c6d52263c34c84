// The headset's state, which index.js describes.

/** @import { Controller, Headset } from './index.js' */

/** @type {(x: number) => Controller} */
const controllerAt = (x) => ({ position: [x, 1.4, -0.35], yaw: 0, pitch: 0, trigger: 0, squeeze: 0 });

/** @type {Headset} */
export const headset = {
  options: {
    size: 128,
    manual: false,
    webxr: true,
    layers: true,
    features: [],
    antialias: true,
    swapEyes: false,
    layerDepth: true,
    ignoreDepthValues: true,
    clearOnAccess: true,
    opaque: true,
    viewportScale: true,
    multiview: ['OCULUS_multiview'],
    renderToTexture: true,
    limits: true,
    blitRules: true,
    refusesAttachment: false,
    passEndsOn: ['image', 'framebuffer'],
    passLoses: 'all',
  },
  position: [0.1, 1.6, 0.2],
  yaw: 0.05,
  pitch: 0,
  sway: 1,
  apart: 0.064,
  cant: 0,
  controllers: { left: controllerAt(-0.2), right: controllerAt(0.2) },
  visibility: 'visible',
  keptPose: null,
  session: null,
  acceptOffer: null,
  eyes: null,
  shownLayers: [],
  layersMade: [],
  updates: 0,
  viewportScales: [],
  attachments: [],
  faults: {},
  blockingLinks: 0,
};

/** The immersive frame that is running, or else the last one. */
export const current = { number: 0, isRunning: false, isQuick: false, draws: 0 };

/** @param {string} rule */
export function countFault(rule) {
  headset.faults[rule] = (headset.faults[rule] ?? 0) + 1;
}
