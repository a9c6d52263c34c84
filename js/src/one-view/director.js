import { Examiner } from './examiner.js';
import { AT_THE_LEFT_EYE, Stereo } from './eyes/stereo.js';
import { Recording } from './look/recording.js';
import { Approvals } from './pass/approvals.js';
import { OnePass } from './pass/one-pass.js';
import { EyeValues } from './pass/twin.js';
import { Policy } from './policy.js';
import { Readout } from './readout.js';
import { findAppLayer } from './xr/layers.js';
import { Surface } from './xr/surface.js';
/** @import { Page } from './index.js' */
/** @import { Step } from './policy.js' */
/** @import { Layers } from './xr/layers.js' */

/** Runs one session: at the start of each frame it sets up what the policy has chosen, and at the end it reports back. */
export class Director {
  /** @type {Surface | null} */
  surface = null;
  /** @type {Layers | null} What the app has asked to show, until a frame has taken note of it. */
  #requested = null;
  #stereo = new Stereo();
  #eyes = new EyeValues(this.#stereo.steps);
  #approvals = new Approvals();
  #policy;
  #examiner;
  /** @type {OnePass | null} */
  #onePass = null;
  /** @type {Readout | null} */
  #readout = null;
  /** @type {Step | null} How the running frame is drawn. Null if we have no hand in it. */
  #step = null;
  /** @type {Recording | null} */
  #recording = null;
  /** What the last looks and trial stand for: the most draws in a frame, and how many things the app had made. */
  #known = { draws: 0, made: 0 };
  #hasHint = false;
  #drawCalls = 0;
  #session;
  #page;
  #settingsSeen;

  /**
   * @param {XRSession} session
   * @param {Page} page
   */
  constructor(session, page) {
    this.#session = session;
    this.#page = page;
    this.#settingsSeen = -1;
    this.#policy = new Policy(page.report);
    this.#examiner = new Examiner(this.#policy, this.#approvals, this.#stereo, page.getConverter);
    session.addEventListener('end', () => this.#useSurface(null));
  }

  /** @param {Layers} state */
  appShows(state) {
    this.#requested = state;
    if (this.surface && findAppLayer(state)?.layer === this.surface.layer) this.surface.shown.appShows(state);
    else if (this.surface) this.surface.shown.isSubstituted = false;
  }

  /** @param {XRFrame} frame */
  beginFrame(frame) {
    this.#page.active = this;
    try {
      this.#begin(frame);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** @param {XRFrame} frame */
  #begin(frame) {
    if (this.#requested) this.#followApp(this.#requested);
    const { surface } = this;
    const { settings, poses } = this.#page;
    if (!surface) return;
    if (!surface.shown.isAlive) return surface.shown.giveBack();
    if (!surface.shown.check()) return;
    surface.shown.copySettings();
    if (this.#settingsSeen !== settings.version) this.#followSettings();
    this.#heedHints(surface);
    if (this.#policy.step === 'two-pass' && !surface.shown.isDirect && !settings.readout) return;

    const views = poses.realViews(frame);
    if (!views) return;
    const obstacle = this.#stereo.measure(views);
    const unfit = views.length > 1 ? surface.fetch(views) : null;
    if (this.#policy.step !== 'two-pass' && (obstacle ?? unfit))
      this.#policy.fallBack(/** @type {string} */ (obstacle ?? unfit));
    if (views.length < 2) return;
    const { step } = this.#policy;
    this.#setUp(surface, (step === 'trial' || step === 'one-pass') && !surface.isReady ? 'look' : step);
    if (this.#step === 'trial' || this.#step === 'one-pass') poses.show(this.#stereo);
    if (settings.readout) (this.#readout ??= new Readout(surface.context)).beginFrame();
  }

  /** @param {Layers} state */
  #followApp(state) {
    this.#requested = null;
    const app = findAppLayer(state);
    if (app && app.layer === this.surface?.layer) return void (this.#policy.step !== 'two-pass' && this.#policy.look());
    const context = app && this.#page.contexts.get(app.context);
    const isUsable =
      app && context && app.init.textureType !== 'texture-array' && context.device.ready() && context.device.extension;
    this.#useSurface(isUsable ? new Surface(this.#session, app, context) : null);
    this.surface?.shown.appShows(state);
    this.#settingsSeen = -1;
    if (isUsable || !app) return;
    const ownArray = 'the app draws into a texture-array layer, as it does with multiview of its own';
    this.#policy.giveUp(app.init.textureType === 'texture-array' ? ownArray : this.#page.whyUnwatched(app.context));
  }

  /** @param {Surface | null} surface */
  #useSurface(surface) {
    this.#letGo();
    this.#readout?.dispose();
    this.surface?.dispose();
    this.surface = surface;
    this.#readout = null;
    this.#onePass =
      surface && new OnePass(surface.context, this.#page.getConverter, this.#eyes, surface.viewport, this.#approvals);
    this.#approvals.forget();
  }

  #followSettings() {
    const { version, force } = this.#page.settings;
    this.#settingsSeen = version;
    this.#approvals.forget();
    if (force === 'two-pass') this.#policy.giveUp('that was asked for');
    else this.#policy.look();
  }

  /**
   * Content for the right eye alone is never drawn in one pass, and content may reuse all that it draws with.
   * So these weaker signs count too.
   * @param {Surface} surface
   */
  #heedHints({ context }) {
    if (this.#policy.step !== 'one-pass' || this.#page.settings.force) return;
    const hasMovedOn = this.#approvals.hasMovedOn(this.#stereo.head);
    if (!(this.#hasHint || hasMovedOn || context.made !== this.#known.made) || !this.#policy.tookHint()) return;
    if (hasMovedOn) this.#approvals.withdrawUnproven();
  }

  /**
   * @param {Surface} surface
   * @param {Step} step
   */
  #setUp(surface, step) {
    const { context, viewport, viewports } = surface;
    const { router, framebuffers } = context;
    const isOnePass = step === 'trial' || step === 'one-pass';
    this.#step = step;
    this.#drawCalls = 0;
    if (isOnePass) {
      this.#stereo.placeOneView(
        this.#examiner.knowsDepthAxis ? this.#policy.placement : AT_THE_LEFT_EYE,
        this.#approvals.knowledge.units,
      );
      this.#eyes.update(viewports, viewport);
      this.#onePass?.begin(step === 'trial');
    }
    if (step === 'look' || step === 'trial') {
      const [areas, projections] = isOnePass ? [[viewport], []] : [viewports, this.#stereo.projections];
      this.#recording = new Recording(context, this.#page.getConverter, areas, projections);
      if (!isOnePass) [this.#known.made, this.#hasHint] = [context.made, false];
    }
    framebuffers.layer = surface.layer;
    framebuffers.listener = isOnePass ? this.#onePass : this.#recording;
    framebuffers.onBind = this.#chooseVariant;
    router.beforeDraw = step === 'one-pass' ? this.#beforeSteadyDraw : this.#beforeDraw;
    surface.begin(isOnePass);
    this.#chooseVariant();
  }

  #chooseVariant = () => {
    const { router, framebuffers } = /** @type {Surface} */ (this.surface).context;
    router.multiview = (this.#step === 'trial' || this.#step === 'one-pass') && framebuffers.drawsToLayer;
  };

  #beforeSteadyDraw = () => {
    this.#drawCalls++;
    try {
      return /** @type {OnePass} */ (this.#onePass).beforeDraw();
    } catch (error) {
      this.#policy.giveUp(describeFailure(error));
      return false;
    }
  };

  /** @type {(call: string, ...args: any[]) => boolean} */
  #beforeDraw = (call, ...args) => {
    try {
      this.#recording?.drew(call, args);
    } catch (error) {
      this.#policy.giveUp(describeFailure(error));
    }
    if (this.#step === 'trial') return this.#beforeSteadyDraw();
    this.#drawCalls++;
    this.surface?.context.framebuffers.turnAside();
    return true;
  };

  /**
   * @param {XRWebGLLayer} layer
   * @param {XRView} view
   */
  viewportFor(layer, view) {
    return layer === this.surface?.layer && this.#page.poses.isTheOneView(view) ? this.surface.viewport : null;
  }

  /**
   * @param {XRProjectionLayer} layer
   * @param {XRView} view
   */
  subImageFor(layer, view) {
    const { surface } = this;
    if (layer !== surface?.layer || !surface?.shown.isDirect) return null;
    return surface.images[this.#page.poses.isTheOneView(view) ? 2 : Number(view.eye === 'right')];
  }

  /** @param {unknown} error */
  appThrew(error) {
    const reason = `the app throws${this.#step === 'look' ? '' : ' when it is shown one view'} (${String(error).split('\n')[0]})`;
    this.#recording?.object(reason);
    if (!this.surface || (this.#step !== 'trial' && this.#step !== 'one-pass')) return false;
    if (this.#step === 'trial') this.#policy.giveUp(reason);
    else this.#policy.fallBack(reason);
    this.#letGo();
    this.#setUp(this.surface, 'two-pass');
    return true;
  }

  endFrame() {
    const { surface } = this;
    try {
      if (surface?.shown.isAlive && this.#step) {
        surface.end();
        if (this.#step === this.#policy.step || this.#step === 'look') this.#conclude(surface);
        if (this.#page.settings.readout)
          this.#readout?.endFrame(surface, this.#stereo, this.#page.status(), this.#drawCalls);
      }
      if (this.#policy.step === 'two-pass') surface?.shown.giveBack();
      if (surface) this.#policy.passTime();
    } catch (error) {
      this.#fail(error);
    }
    this.#letGo();
  }

  /** @param {Surface} surface */
  #conclude(surface) {
    const policy = this.#policy;
    const recording = /** @type {Recording} */ (this.#recording);
    const isForced = this.#page.settings.force === 'one-pass';
    if (policy.step === 'two-pass') return;
    if (this.#step === 'look') {
      // The array layer may take a frame to come.
      if (policy.step !== 'look') policy.look();
      return this.#examiner.afterLook(recording, surface, isForced);
    }
    const { news, draws } = /** @type {OnePass} */ (this.#onePass);
    if (this.#page.poses.wantedSecondView && !isForced) return policy.giveUp('the app reads views[1]');
    if (this.#step === 'trial') {
      if (!this.#examiner.passesTrial(recording) && !isForced) return policy.look();
      this.#known.draws = Math.max(this.#known.draws, draws);
      if (!news || isForced) policy.passedTrial();
    }
    if (news) isForced ? policy.tookHint() : policy.heard(news);
    this.#hasHint ||= draws > this.#known.draws;
  }

  /** Leaves the app and the browser to each other until the next frame. */
  #letGo() {
    if (!this.#step || !this.surface) return;
    const { router, framebuffers, buffers } = this.surface.context;
    this.#step = this.#recording = null;
    this.#page.poses.show(null);
    framebuffers.sendLayerTo(null);
    framebuffers.layer = framebuffers.listener = null;
    framebuffers.onBind = router.beforeDraw = allow;
    router.multiview = false;
    buffers.look = -1;
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#letGo();
    this.#policy.giveUp(describeFailure(error));
    this.surface?.shown.giveBack();
  }
}

const allow = () => true;

/** @param {unknown} error */
function describeFailure(error) {
  return `glsl-multiview failed, which is a bug: ${/** @type {Error} */ (error)?.stack?.replace(/\s+/g, ' ').slice(0, 300) ?? error}`;
}
