import { newId } from '../gl/hash.js';
import { Shape } from '../look/shape.js';
import { makeTwin } from './twin.js';
/** @import { Converter } from '../../converter/converter.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { Rectangle } from '../gl/pipeline.js' */
/** @import { Drawn } from '../gl/textures.js' */
/** @import { Approvals } from './approvals.js' */
/** @import { EyeValues } from './twin.js' */

/** Turns each of the one view's draws into a draw for both eyes, and notices what no look has seen. */
export class OnePass {
  /** @type {string | null} The first new thing in this frame. */
  news = null;
  /** How many draws went into the layer in this frame. */
  draws = 0;
  #isTrial = false;
  /** Names the frames from one trial to the next. */
  #round = newId();
  #lastRound = newId();
  #approvals;
  #context;
  #getConverter;
  #eyes;
  #viewport;

  /**
   * @param {WatchedContext} context
   * @param {() => Converter} getConverter
   * @param {EyeValues} eyes
   * @param {Rectangle} viewport The one view's.
   * @param {Approvals} approvals
   */
  constructor(context, getConverter, eyes, viewport, approvals) {
    this.#context = context;
    this.#getConverter = getConverter;
    this.#eyes = eyes;
    this.#viewport = viewport;
    this.#approvals = approvals;
  }

  /** @param {boolean} isTrial */
  begin(isTrial) {
    if (isTrial) [this.#lastRound, this.#round] = [this.#round, newId()];
    this.#isTrial = isTrial;
    this.news = null;
    this.draws = 0;
  }

  /** @returns {boolean} False drops the draw. */
  beforeDraw() {
    const { router, framebuffers, pipeline, textures, buffers } = this.#context;
    const { knowledge } = this.#approvals;
    if (!framebuffers.drawsToLayer) {
      if (framebuffers.draw.approvedBy !== knowledge) this.#meet(framebuffers.draw, 'a render target');
      return true;
    }
    const shape = router.program && Shape.of(/** @type {AdoptedProgram} */ (router.program), this.#getConverter);
    if (!shape) return true;
    if (shape.approvedBy !== knowledge) this.#meetProgram(shape);
    const { twin, samplers } = shape;
    if (!twin) return false;
    if (pipeline.obstacles || !this.#viewport.holds(pipeline.viewport)) {
      this.news ??= 'a draw that one pass cannot make';
      return false;
    }
    for (let i = 0; i < samplers.length; i++) {
      const { values, textureTarget } = samplers[i];
      for (let k = 0; k < values.length; k++) {
        const texture = textures.at(values[k], textureTarget);
        if (texture.approvedBy !== knowledge) this.#meet(texture, 'a texture');
      }
    }
    this.draws++;
    framebuffers.turnAside();
    router.bindForDraw();
    if (!twin.update(this.#eyes, buffers)) this.news ??= 'a matrix that has turned';
    return true;
  }

  /**
   * Until a look has seen it, a program is drawn by a guess, since a missing frame would show.
   * @param {Shape} shape
   */
  #meetProgram(shape) {
    if (shape.metIn !== this.#round) {
      try {
        makeTwin(shape, this.#approvals.knowledge, this.#getConverter);
      } catch {
        // The look that follows meets the same error, and reports it.
      }
    }
    this.#meet(shape, shape.name);
  }

  /**
   * @param {Drawn} thing
   * @param {string} description
   */
  #meet(thing, description) {
    // It was new before the last looks, and they did not see it: only the wider view does.
    if (this.#isTrial && thing.metIn === this.#lastRound) return this.#approvals.letThrough(thing);
    thing.metIn = this.#round;
    this.news ??= description;
  }

  cleared() {}

  /**
   * @param {Framebuffer} from
   * @param {Framebuffer | null} to
   */
  copied(from, to) {
    const { layer } = this.#context.framebuffers;
    if (from.layer === layer || to?.layer === layer) this.news ??= 'a copy from or to the layer';
  }
}
