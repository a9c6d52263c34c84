// An emulated headset, as strict as a Quest is known or reported to be. `compare` and the tests run pages on it.
//
// `installHeadset(options)` runs before the page's scripts. It replaces WebXR, adds the device's rules to WebGL, and
// returns the headset. Nothing is really multisampled: it keeps count of the samples, and refuses or wipes as the
// device would. A refused call sets the GL error and warns in the console, as in a browser.
//
// The binary joins these modules into one scope, so their top-level names must differ: see src/cli/commands/compare/.

/**
 * @typedef {object} HeadsetOptions The defaults are in device.js.
 * @property {number} size The width and height of an eye, in pixels.
 * @property {boolean} manual Frames come only from `step`, and not from the window's clock.
 * @property {boolean} webxr False leaves the page no `navigator.xr`.
 * @property {boolean} layers False leaves it `XRWebGLLayer` alone.
 * @property {string[]} features Enabled in every immersive session, such as `space-warp`.
 * @property {boolean} antialias False gives no `XRWebGLLayer` any samples.
 * @property {boolean} swapEyes A side-by-side layer has the right eye on its left.
 * @property {boolean} layerDepth False gives no projection layer a depth texture.
 * @property {boolean} ignoreDepthValues False has the compositor use a layer's depth.
 * @property {boolean} clearOnAccess A frame's first `getViewSubImage` clears the layer, unless the layer opted out.
 * @property {boolean} opaque An `XRWebGLLayer`'s framebuffer is complete only in a frame that shows that layer.
 * @property {boolean} viewportScale False ignores `requestViewportScale`.
 * @property {string[]} multiview Which of `OCULUS_multiview` and `OVR_multiview2` it offers, if the browser can.
 * @property {boolean} renderToTexture Offers `WEBGL_multisampled_render_to_texture`.
 * @property {boolean} limits 256 vertex uniform vectors, and no `EXT_shader_texture_lod`. Links then take their time at once.
 * @property {boolean} blitRules A blit from a multisampled framebuffer needs equal rectangles, and none may go into one.
 * @property {boolean} refusesAttachment The multisampled multiview attachment fails, as on no known device.
 * @property {('image' | 'array' | 'framebuffer')[]} passEndsOn What interrupts a multisampled pass into a texture: an
 *   upload of an image or of a typed array, or drawing into another framebuffer.
 * @property {'all' | 'depth' | 'nothing'} passLoses What it then loses. Only a multiview pass loses its colour.
 *
 * @typedef {object} Controller
 * @property {number[]} position In `local-floor` space.
 * @property {number} yaw
 * @property {number} pitch
 * @property {number} trigger From 0 to 1. It sends `select` events.
 * @property {number} squeeze
 *
 * @typedef {object} Headset Set the first group at any time: the next frame has it. The second is for reading.
 * @property {number[]} position The head's, in `local-floor` space.
 * @property {number} yaw In radians, to the left.
 * @property {number} pitch
 * @property {number} sway Scales the small movements that are added to that pose. 0 holds the head still.
 * @property {number} apart The distance between the eyes.
 * @property {number} cant How far each eye is turned outwards.
 * @property {{ left: Controller, right: Controller }} controllers
 * @property {XRVisibilityState} visibility
 * @property {object | null} keptPose `getViewerPose` gives this, and so allocates nothing.
 *
 * @property {HeadsetOptions} options The rules among them can be changed in mid-session.
 * @property {any} session The immersive session, or null.
 * @property {(() => void) | null} acceptOffer Set while the page offers a session.
 * @property {Picture[] | null} eyes What the eyes see now.
 * @property {object[]} shownLayers The render state's layers, whatever a script tells the page.
 * @property {{ layer: any, init: any }[]} layersMade
 * @property {number} updates How often the page has named the layers to show.
 * @property {number[]} viewportScales What each eye last asked for.
 * @property {string[]} attachments The first 100 uses of `OCULUS_multiview`, each as `COLOR_ATTACHMENT0, 4 samples, 2 views`.
 * @property {Record<string, number>} faults How often each rule has refused a call or wiped a pass.
 * @property {number} blockingLinks Links that a frame started and then waited for.
 *
 * @typedef {{ width: number, height: number, pixels: Uint8Array }} Picture RGBA, from the bottom row up.
 *
 * @typedef {object} FrameResult
 * @property {number} callbacks How many ran. None does while the session shows no layer.
 * @property {number} milliseconds What they took.
 * @property {number} draws
 * @property {Picture[] | null} eyes The viewports that the compositor knows of. A frame that draws nothing keeps the last.
 * @property {boolean} isArray Whether the layer is a texture array.
 * @property {number} glError
 *
 * @typedef {object} Stepping
 * @property {(time?: number) => Promise<FrameResult>} step Runs a frame. Microtasks run after each callback, as in a browser.
 * @property {() => void} stepQuickly Runs one at once, with no GL call of the headset's own: nothing is cleared or read.
 */

import { headset } from './device.js';
import { installContexts } from './gl/context.js';
import { installExtensions } from './gl/extensions.js';
import { installFramebufferRules } from './gl/framebuffers.js';
import { installLinkRules } from './gl/links.js';
import { runByItself, step, stepQuickly } from './loop.js';
import { installWebXr } from './webxr/system.js';

/**
 * @param {Partial<HeadsetOptions>} [options]
 * @returns {Headset & Stepping}
 */
export function installHeadset(options) {
  Object.assign(headset.options, options);
  installContexts();
  installFramebufferRules();
  installExtensions();
  installLinkRules();
  installWebXr(headset.options.manual ? () => {} : runByItself);
  return Object.assign(headset, { step, stepQuickly });
}
