import { describeSelfTest } from '../platform/self-test.js';
import { findEngine } from './engines.js';
import { Stereo } from './eyes/stereo.js';
import { OnePass } from './pass/one-pass.js';
import { recorded } from './pass/recorded.js';
import { TwoPasses } from './pass/two-passes.js';
import { Policy } from './policy.js';
import { Recording } from './probe/recording.js';
import { Reviewer } from './probe/reviewer.js';
import { Readout } from './readout.js';
import { ViewChoice } from './view-choice.js';
import { Cadence } from './xr/cadence.js';
import { Output } from './xr/output.js';
import { ViewReads } from './xr/view-reads.js';
/** @import { WatchedContext } from './gl/context.js' */
/** @import { Page } from './index.js' */
/** @import { Mode } from './policy.js' */
/** @import { ProgramCache } from './programs/cache.js' */
/** @import { Views } from './view-choice.js' */
/** @import { Blame } from './xr/frames.js' */
/** @import { AppLayer } from './xr/layers.js' */

/**
 * Runs the frames of one layer of the app's. `beginFrame` sets up the mode that the policy has chosen, the app then
 * draws, and `endFrame` presents that and has it reviewed.
 */
export class Director {
  stereo = new Stereo();
  #cadence = new Cadence();
  /** @type {Readout | null} */
  #readout = null;
  #settingsSeen = -1;
  /** What the app last threw when it had its two views. */
  #ownError = '';

  /** @type {XRFrame | null} Null outside a frame, and in one that we have no hand in. */
  #frame = null;
  #time = 0;
  /** @type {Mode} */
  #mode = 'two-pass';
  /** @type {readonly XRView[] | null} The frame's real views, once a pose has been asked for. */
  #eyes = null;
  /** @type {Views | null} What the app is shown in their place. */
  #views = null;
  /** @type {Recording | null} */
  #recording = null;
  /** @type {ViewReads | null} */
  #reads = null;
  #hasMissedSecondView = false;
  #isReviewDue = false;

  #page;
  #programs;
  #policy;
  #choice;
  #reviewer;
  #onePass;
  #twoPasses;

  /**
   * @param {Page} page
   * @param {XRSession} session
   * @param {AppLayer} app
   * @param {WatchedContext} context
   * @param {ProgramCache} programs
   */
  constructor(page, session, app, context, programs) {
    this.#page = page;
    this.#programs = programs;
    this.output = new Output(session, app, context, () => this.#realViews());
    this.#policy = new Policy(page.report);
    this.#choice = new ViewChoice(findEngine(Reflect.get(app.context.canvas, 'dataset')?.engine, globalThis));
    this.#reviewer = new Reviewer(this.#policy, this.#choice, this.stereo, this.output, programs);
    this.#onePass = new OnePass(this.output, programs, this.stereo);
    this.#twoPasses = new TwoPasses(this.output);
    context.copier.state.read();
  }

  /** @type {XRFrameRequestCallback} */
  beginFrame(time, frame) {
    this.#finishReview();
    this.#time = time;
    try {
      this.#begin(frame);
    } catch (error) {
      this.#fail(error);
    }
  }

  /** @param {XRFrame} frame */
  #begin(frame) {
    const { output } = this;
    const { layers } = output;
    const policy = this.#policy;
    if (!layers.beginFrame()) return;
    if (!output.isAlive) return output.showFor(false);
    output.scale.beginFrame(layers.shownSubstitute ?? output.layer);
    if (this.#settingsSeen !== this.#page.settings.version) this.#followSettings();
    policy.beginFrame(this.#programs.isBusy || output.isPreparing);
    if (policy.mode === 'two-pass') output.release();
    const isPlain = policy.mode === 'two-pass' || policy.mode === 'waiting';
    if (isPlain && !layers.isSwitched && !output.scale.hasChanged && !this.#page.settings.readout)
      return this.#cadence.skip();

    this.#frame = frame;
    this.#eyes = null;
    this.#hasMissedSecondView = false;
    // The array layer may take a frame to come.
    this.#setUp(isPlain || output.isReady ? policy.mode : 'probe');
    if (this.#page.settings.readout) (this.#readout ??= this.#createReadout()).beginFrame();
  }

  #createReadout() {
    // Nothing can be copied from the headset's display.
    console.info(describeSelfTest(this.#page.selfTest()));
    return new Readout(this.output.context);
  }

  #followSettings() {
    const { version, force } = this.#page.settings;
    this.#settingsSeen = version;
    this.#reviewer.forget();
    if (force === 'two-pass') this.#policy.giveUp('that was asked for');
    else this.#policy.startProbing();
  }

  /** @param {Mode} mode */
  #setUp(mode) {
    const { output } = this;
    const { context, viewports } = output;
    const isOnePass = mode === 'trial' || mode === 'one-pass';
    const isRecorded = mode === 'trial' || mode === 'probe';
    this.#mode = mode;
    this.#views = isOnePass ? this.#choice.views : null;
    this.#reads = mode === 'probe' ? new ViewReads() : null;
    this.#recording = isRecorded
      ? new Recording(
          context,
          this.#programs,
          isOnePass ? [viewports.first, viewports.second] : viewports.eyes,
          this.stereo.projections,
          this.#time,
        )
      : null;
    if (this.#views) this.#onePass.begin(this.#reviewer.learned, this.#views);
    else this.#twoPasses.begin();
    const pass = isOnePass ? this.#onePass : this.#twoPasses;
    const target = output.beginFrame(isOnePass) ? output : null;
    context.beginFrame(
      output.layer,
      this.#recording ? recorded(pass, this.#recording) : pass,
      target,
      this.#recording?.number ?? -1,
    );
    this.#page.poses.beginFrame(this, this.#reads);
  }

  #realViews() {
    if (!this.#eyes && this.#frame) this.#page.poses.fetchViews(this.#frame);
    return this.#eyes;
  }

  /**
   * @param {readonly XRView[]} eyes Of a pose that has just been asked for.
   * @returns {Views | null} What the app is shown in their place.
   */
  onViews(eyes) {
    try {
      if (this.#eyes) this.stereo.followHead(eyes);
      else this.#measure((this.#eyes = eyes));
    } catch (error) {
      this.#policy.giveUp(describeFailure(error));
      this.#setUp('two-pass');
    }
    return this.#views;
  }

  /** @param {readonly XRView[]} eyes */
  #measure(eyes) {
    const { layer } = this.output;
    const obstacle = this.stereo.measure(eyes, (layer.framebufferWidth ?? layer.textureWidth) / 2);
    if (!obstacle) return this.#views && this.stereo.placeFirstView(this.#views.first, this.#reviewer.learned.units);
    if (this.#policy.mode !== 'two-pass') this.#policy.fallBack(obstacle);
    this.#setUp('two-pass');
  }

  onSecondViewMissed() {
    this.#hasMissedSecondView = true;
  }

  /**
   * @param {unknown} error One that the app's callback has thrown.
   * @returns {Blame}
   */
  onError(error) {
    // That is what comes of using a view or a camera that is not there.
    if (!(error instanceof TypeError) || String(error) === this.#ownError) return 'app';
    if (!this.#frame || this.#views?.count !== 1) return ((this.#ownError = String(error)), 'app');
    this.#hasMissedSecondView = true;
    if (this.#mode !== 'trial') return 'unsure';
    console.info(`glsl-multiview: the app threw when it was shown one view, so it gets two: ${error}`);
    return 'views';
  }

  endFrame() {
    try {
      if (this.#frame && this.output.isAlive) this.#end();
    } catch (error) {
      this.#fail(error);
    }
    this.#detach();
  }

  #end() {
    const { output } = this;
    const { failure } = output.context.redirect;
    output.present();
    this.#cadence.endFrame(output.hasDrawn);
    if (this.#page.settings.readout && output.hasDrawn) {
      const { drawCalls } = this.#views ? this.#onePass : this.#twoPasses;
      this.#readout?.endFrame(output, this.stereo, this.#page.status(), drawCalls);
    }
    if (failure) throw failure;
    if (!this.#recording) return this.#review();
    // Judging a recording can take as long as a frame, so it waits for the time between two.
    this.#isReviewDue = true;
    setTimeout(this.#finishReview);
  }

  #finishReview = () => {
    if (!this.#isReviewDue) return;
    this.#isReviewDue = false;
    try {
      if (this.output.isAlive) this.#review();
    } catch (error) {
      this.#fail(error);
    }
    this.#recording = null;
  };

  /** Tells the policy what came of the last frame, and has the layer shown that the next one needs. */
  #review() {
    const { output } = this;
    const policy = this.#policy;
    const isForced = this.#page.settings.force === 'one-pass';
    if (policy.mode !== 'two-pass') {
      if (output.obstacle) policy.fallBack(output.obstacle);
      else if (this.#views) this.#reviewOnePass(this.#views, isForced);
      else if (this.#recording)
        this.#reviewer.reviewProbe(this.#recording, this.#reads?.extra ?? 0, this.#page.selfTest(), isForced);
    }
    if (this.#cadence.drawsNext && (policy.mode === 'two-pass' || policy.mode === 'trial'))
      output.showFor(policy.mode === 'trial');
  }

  /**
   * @param {Views} views
   * @param {boolean} isForced
   */
  #reviewOnePass(views, isForced) {
    const pass = this.#onePass;
    const policy = this.#policy;
    pass.end();
    // An engine that always has two cameras goes on drawing with a stale one.
    if (views.count === 1 && (this.#hasMissedSecondView || pass.secondViewDraws)) {
      this.#choice.onSecondViewMissed();
      return policy.startProbing();
    }
    if (this.#recording) {
      if (!this.output.hasDrawn && !(this.#eyes && this.#cadence.isOverdue)) return;
      this.#reviewer.reviewTrial(this.#recording, isForced);
    }
    if (policy.mode !== 'one-pass') return;
    if (pass.unseen) isForced ? policy.onHint() : policy.onUnseenDraw(pass.unseen);
    else if (!isForced) this.#reviewer.reviewHints(pass.firstViewDraws);
  }

  /** Leaves the app and the browser to each other until the next frame. */
  #detach() {
    if (!this.#frame) return;
    this.#frame = null;
    this.#page.poses.endFrame();
    this.output.endFrame();
    this.output.context.endFrame();
  }

  /** @param {unknown} error */
  #fail(error) {
    this.#detach();
    this.#policy.giveUp(describeFailure(error));
    this.output.showFor(false);
  }

  dispose() {
    this.#isReviewDue = false;
    this.#detach();
    if (this.output.isAlive) this.#readout?.dispose();
    this.output.dispose();
  }
}

/** @param {unknown} error */
function describeFailure(error) {
  return `glsl-multiview failed, which is a bug: ${/** @type {Error} */ (error)?.stack?.replace(/\s+/g, ' ').slice(0, 300) ?? error}`;
}
