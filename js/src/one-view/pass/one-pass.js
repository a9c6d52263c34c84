import { contains, overlaps } from '../gl/areas.js';
import { EyeValues } from '../programs/eye-values.js';
import { UNCHANGED } from '../view-choice.js';
import { drawEachEye } from './each-eye.js';
import { OneEye } from './one-eye.js';
/** @import { Interruption } from '../../platform/self-test.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { LearnedRules } from '../eyes/learned-rules.js' */
/** @import { Stereo } from '../eyes/stereo.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { ProgramCache } from '../programs/cache.js' */
/** @import { Twin } from '../programs/twin.js' */
/** @import { Views } from '../view-choice.js' */
/** @import { Output } from '../xr/output.js' */

/** Turns each draw of the first view into a draw for both eyes, drops the second view's, and notices what no probe has seen. */
export class OnePass {
  isMultiview = true;
  /** @type {string | null} The first thing in this frame that no probe has seen. */
  unseen = null;
  /** How many draws the app made for each view, and elsewhere. */
  firstViewDraws = 0;
  secondViewDraws = 0;
  #otherDraws = 0;
  /** The sum of the first view's arguments, less the second's. */
  #balance = 0;
  #comparesViews = false;
  /** The second view is the right eye itself. */
  #hasRightEye = false;
  #hasDrawnPerEye = false;
  /** Something has come since the last draw that loses the pass, if it goes on. */
  #isInterrupted = false;
  /** @type {LearnedRules | null} */
  #learned = null;
  #context;
  #output;
  #programs;
  #eyes;
  #oneEye;

  /**
   * @param {Output} output
   * @param {ProgramCache} programs
   * @param {Stereo} stereo
   */
  constructor(output, programs, stereo) {
    this.#context = output.context;
    this.#output = output;
    this.#programs = programs;
    this.#eyes = new EyeValues(stereo.changes);
    this.#oneEye = new OneEye(output, stereo);
  }

  /**
   * @param {LearnedRules} learned
   * @param {Views} views
   */
  begin(learned, views) {
    this.#learned = learned;
    this.#comparesViews = views === UNCHANGED;
    this.#hasRightEye = views.count === 2 && !views.isSecondEmpty;
    this.#hasDrawnPerEye = false;
    this.unseen = null;
    this.firstViewDraws = this.secondViewDraws = this.#otherDraws = this.#balance = 0;
    this.#isInterrupted = false;
  }

  end() {
    if (this.#comparesViews && (this.#balance || this.firstViewDraws !== this.secondViewDraws))
      this.unseen ??= 'other draws for each eye';
  }

  get drawCalls() {
    return this.firstViewDraws + this.#otherDraws;
  }

  /**
   * @param {string} call
   * @param {any} [a] The draw's arguments.
   * @param {any} [b]
   * @param {any} [c]
   * @param {any} [d]
   * @param {any} [e]
   * @param {any} [f]
   */
  onDraw(call, a, b, c, d, e, f) {
    const { router, redirect, pipeline, coverage, buffers, uploads } = this.#context;
    if (!router.multiview) return this.#onOtherDraw();
    // Fetching the views may turn the frame into one of two passes.
    if (!this.firstViewDraws && !(this.#output.beginWriting() && router.multiview)) return redirect.bindTarget();
    const program = /** @type {AdoptedProgram | null} */ (router.program);
    if (!program) return redirect.bindTarget();
    const twin = /** @type {Twin | null} */ (program.data) ?? (program.base() && this.#programs.twinOf(program));
    const sum = this.#comparesViews && !twin?.isPerEye && typeof b === 'number' ? (b + c + (d ?? 0) + (e ?? 0)) | 0 : 0;
    if (!contains(this.#output.viewports.first, pipeline.viewport)) return this.#onSecondViewDraw(twin, sum);
    if (!this.firstViewDraws++) this.#eyes.update(this.#output.viewports.eyes, this.#output.viewports.first);
    this.#balance = (this.#balance + sum) | 0;

    if (!twin) return this.#leaveOut('a program');
    if (coverage.use(twin.layout)) this.unseen ??= twin.layout.name;
    if (twin.learned !== this.#learned) twin.follow(/** @type {LearnedRules} */ (this.#learned));
    if (!twin.canPlace || (twin.guards && !this.#passesGuards(twin))) return this.#leaveOut(twin.layout.name);
    if (pipeline.queries) return this.#leaveOut('a query');
    if (uploads.held.length && this.#readsBlankTexture(twin)) return false;
    if (this.#isInterrupted) this.unseen ??= 'an interrupted pass';
    if (!twin.isLinked) {
      this.unseen ??= twin.layout.name;
      return drawEachEye(twin, this.#output, this.#eyes, call, [a, b, c, d, e, f]);
    }
    this.#hasDrawnPerEye ||= twin.isPerEye;
    if (twin.isPerEye) return this.#oneEye.prepareDraw(twin, 0);
    if (this.#hasDrawnPerEye) this.unseen ??= twin.layout.name;
    if (!redirect.bindTarget()) return false;
    router.bindForDraw();
    twin.update(this.#eyes, buffers);
    return true;
  }

  /**
   * A missing draw is better than one in the wrong place. The probe that follows has it again.
   * @param {string} description
   */
  #leaveOut(description) {
    this.unseen ??= description;
    return false;
  }

  /**
   * @param {Twin | null} twin
   * @param {number} sum
   */
  #onSecondViewDraw(twin, sum) {
    const { pipeline, buffers } = this.#context;
    if (!contains(this.#output.viewports.second, pipeline.viewport)) return this.#leaveOut('a draw across both eyes');
    this.secondViewDraws++;
    this.#balance = (this.#balance - sum) | 0;
    if (!this.#hasRightEye || !twin) return false;
    if (twin.guards?.keepsConstants(twin.program, buffers, 1) === false) this.unseen ??= twin.layout.name;
    if (!twin.isPerEye || !twin.isLinked) return false;
    if (this.#isInterrupted) return this.#leaveOut('an interrupted pass');
    this.#otherDraws++;
    return this.#oneEye.prepareDraw(twin, 1);
  }

  /** @param {Twin} twin */
  #passesGuards({ guards, program, layout }) {
    const { buffers, coverage } = this.#context;
    if (!guards?.placesDraw(program, buffers, this.#eyes)) return false;
    if (!guards.keepsConstants(program, buffers, 0) || guards.hasNewEvidence(program, buffers, this.#eyes, coverage))
      this.unseen ??= layout.name;
    return true;
  }

  /**
   * Whether the first upload to one of its textures is being held back.
   * @param {Twin} twin
   */
  #readsBlankTexture({ layout, program }) {
    const { textures, uploads } = this.#context;
    return layout.samplers.some((index) => {
      const { values: units, textureTarget } = program.uniforms[index];
      return units.some((unit) => {
        const texture = textures.at(unit, textureTarget);
        return !texture.hasContent && uploads.isHeld(texture);
      });
    });
  }

  #onOtherDraw() {
    const { redirect, pipeline, device } = this.#context;
    this.#otherDraws++;
    if (!redirect.drawsToLayer) return this.#beforeWriteElsewhere();
    if (!pipeline.discards) return this.#leaveOut('transform feedback');
    // It draws no pixels, but GL wants a complete framebuffer with one view.
    this.onInterruption('framebuffer');
    redirect.noteDisplaced();
    device.gl.bindFramebuffer(device.gl.DRAW_FRAMEBUFFER, null);
    return true;
  }

  #beforeWriteElsewhere() {
    const { coverage, framebuffers } = this.#context;
    if (coverage.use(framebuffers.draw)) this.unseen ??= 'a render target';
    this.onInterruption('framebuffer');
    return true;
  }

  /**
   * @param {number} mask
   * @param {Float32Array} values
   */
  onClear(mask, values) {
    const { redirect, pipeline, router } = this.#context;
    const output = this.#output;
    if (redirect.drawsToLayer && !(output.beginWriting() && router.multiview)) return redirect.bindTarget();
    if (!redirect.drawsToLayer) return this.#beforeWriteElsewhere();
    const { scissor } = pipeline;
    if (scissor && !overlaps(scissor, output.viewports.first)) return false;
    const isWhole = (!scissor || contains(scissor, output.viewports.first)) && pipeline.unmasked(mask) === mask;
    if (isWhole && output.deferClear(mask, values)) return false;
    // With its first view done, an app clears the depth for its second.
    return !(this.#isInterrupted && this.firstViewDraws) && redirect.bindTarget();
  }

  /**
   * @param {Framebuffer} from
   * @param {Framebuffer | null} to
   */
  onCopy(from, to) {
    const { layer } = this.#context.redirect;
    if (from.layer === layer || to?.layer === layer) return this.#leaveOut('a copy from or to the layer');
    this.onInterruption('framebuffer');
    return true;
  }

  /** @param {Interruption} cause */
  onInterruption(cause) {
    this.#isInterrupted ||= this.#output.hasBegunPass && this.#output.losesPassOn.includes(cause);
  }
}
