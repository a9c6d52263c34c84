// Transforms, spaces, and the poses that a frame gives.

import { headset } from '../device.js';
import { compose, invert, matrixOf, placed } from '../rigid.js';
import { demand, expose, stateOf, withState } from './interface.js';
/** @import { Rigid } from '../rigid.js' */

/** Chromium's. */
const LEAST_VIEWPORT_SCALE = 0.125;

export class XRRigidTransform {
  /**
   * @param {DOMPointInit} [position]
   * @param {DOMPointInit} [orientation]
   */
  constructor(position, orientation) {
    const [p, q] = [position, orientation].map((point) => DOMPointReadOnly.fromPoint(point));
    const length = Math.hypot(q.x, q.y, q.z, q.w);
    demand(p.w === 1 && Number.isFinite(p.x + p.y + p.z + length), 'TypeError', 'The transform is not a finite one.');
    demand(length > 0, 'InvalidStateError', 'The orientation has no length.');
    const rigid = { position: [p.x, p.y, p.z], orientation: [q.x, q.y, q.z, q.w].map((value) => value / length) };
    withState(this, { rigid, position: p, orientation: new DOMPointReadOnly(...rigid.orientation) });
  }

  get matrix() {
    const state = stateOf(this, XRRigidTransform);
    return (state.matrix ??= matrixOf(state.rigid));
  }

  get inverse() {
    const state = stateOf(this, XRRigidTransform);
    state.inverse ??= transformOf(invert(state.rigid));
    stateOf(state.inverse, XRRigidTransform).inverse = this;
    return state.inverse;
  }
}
expose(XRRigidTransform, 'position orientation');

/** @param {Rigid} rigid */
function transformOf({ position, orientation }) {
  return new XRRigidTransform(new DOMPoint(...position), new DOMPoint(...orientation));
}

/** Its state has its `session`, and `locate()`, which gives where it is in `local-floor` space. */
export class XRSpace extends EventTarget {}
expose(XRSpace);

export class XRReferenceSpace extends XRSpace {
  /** @param {XRRigidTransform} offset */
  getOffsetReferenceSpace(offset) {
    const [state, { rigid }] = [stateOf(this, XRReferenceSpace), stateOf(offset, XRRigidTransform)];
    // Folded, since an app may offset the last frame's space in every frame.
    const total = state.offset ? compose(state.offset, rigid) : rigid;
    const { session, boundsGeometry, origin = state.locate } = state;
    const locate = () => compose(origin(), total);
    const space = boundsGeometry ? new XRBoundedReferenceSpace() : new XRReferenceSpace();
    return withState(space, { session, boundsGeometry, origin, offset: total, locate });
  }
}
expose(XRReferenceSpace, '', 'reset');

class XRBoundedReferenceSpace extends XRReferenceSpace {}
expose(XRBoundedReferenceSpace, 'boundsGeometry');

/** @type {(session: any, type: string) => XRReferenceSpace} */
export function createReferenceSpace(session, type) {
  const origin = placed([0, type === 'local' ? 1.6 : 0, 0]);
  const locate = type === 'viewer' ? () => session.head : () => origin;
  if (type !== 'bounded-floor') return withState(new XRReferenceSpace(), { session, locate });
  const boundsGeometry = [-2, 2, 2, -2].map((x, i) => new DOMPointReadOnly(x, 0, i < 2 ? -2 : 2));
  return withState(new XRBoundedReferenceSpace(), { session, locate, boundsGeometry });
}

export class XRView {
  /** @param {number | null} [scale] */
  requestViewportScale(scale) {
    const { session, index } = stateOf(this, XRView);
    if (!scale || scale < 0) return;
    headset.viewportScales[index] = scale;
    if (headset.options.viewportScale)
      session.scales[index].wanted = Math.max(LEAST_VIEWPORT_SCALE, Math.min(scale, 1));
  }
}
expose(XRView, 'eye index transform projectionMatrix recommendedViewportScale');

class XRPose {}
expose(XRPose, 'transform emulatedPosition linearVelocity angularVelocity');

class XRViewerPose extends XRPose {}
expose(XRViewerPose, 'views');

/** @type {(session: any, head: Rigid) => XRView[]} */
function createViews(session, head) {
  const { depthNear: near, depthFar: far, inlineVerticalFieldOfView, baseLayer } = session.state;
  /** @type {(eye: string, index: number, rigid: Rigid, lens: number[]) => XRView} */
  function createView(eye, index, rigid, [scaleX, scaleY, shiftX, shiftY]) {
    const [z, w] = far === Infinity ? [-1, -2 * near] : [(far + near) / (near - far), (2 * far * near) / (near - far)];
    const projectionMatrix = Float32Array.of(scaleX, 0, 0, 0, 0, scaleY, 0, 0, shiftX, shiftY, z, -1, 0, 0, w, 0);
    return withState(new XRView(), { session, eye, index, projectionMatrix, transform: transformOf(rigid) });
  }
  if (!session.isImmersive) {
    const scale = 1 / Math.tan(inlineVerticalFieldOfView / 2);
    return [
      createView('none', 0, head, [(scale * baseLayer.framebufferHeight) / baseLayer.framebufferWidth, scale, 0, 0]),
    ];
  }
  // Off-centre and mirrored, as a headset's are. One projection for both would hide a wrong eye.
  return [-1, 1].map((side, index) => {
    const eye = compose(head, placed([(side * headset.apart) / 2, 0, 0], -side * headset.cant));
    return createView(index ? 'right' : 'left', index, eye, [0.95, 0.9, 0.2 * side, -0.08]);
  });
}

export class XRFrame {
  /** @param {XRReferenceSpace} space */
  getViewerPose(space) {
    const { owner, isAnimationFrame } = stateOf(this, XRFrame);
    demand(isAnimationFrame, 'InvalidStateError', 'Only the frame of a frame callback has a viewer pose.');
    if (headset.keptPose) return headset.keptPose;
    stateOf(space, XRReferenceSpace);
    const head = compose(invert(locateIn(this, space)), owner.head);
    const views = Object.freeze(createViews(owner, head));
    return withState(new XRViewerPose(), { transform: transformOf(head), emulatedPosition: false, views });
  }

  /** @type {(space: XRSpace, base: XRSpace) => XRPose} */
  getPose(space, base) {
    const transform = transformOf(compose(invert(locateIn(this, base)), locateIn(this, space)));
    return withState(new XRPose(), { transform, emulatedPosition: false });
  }
}
expose(XRFrame, 'session predictedDisplayTime');

/** @type {(frame: XRFrame, space: XRSpace) => Rigid} */
function locateIn(frame, space) {
  const [{ owner, isActive }, { session, locate }] = [stateOf(frame, XRFrame), stateOf(space, XRSpace)];
  demand(isActive, 'InvalidStateError', 'The frame is used outside the callback that it was given to.');
  demand(session === owner, 'InvalidStateError', 'The space is of another session.');
  return locate();
}
