// The pixel comparison: the original once for each eye, against the conversion in one pass.

import { Device } from './gl/device.js';
import { findFault, link, reflect } from './gl/program.js';
import { findOutputs, render } from './gl/render.js';
import { ORIGINAL_NAMES, convertedNames } from './host-names.js';
import { makeEyes } from './inputs/cameras.js';
import { withBackFaces } from './inputs/mesh.js';
import { IMAGE_SIZE } from './inputs/names.js';
import { loadImages, makeScene, recipesFor } from './inputs/scene.js';
import { Stop } from './job.js';
import { makePictures } from './pictures.js';
import { compareFrames, survey, wasWritten } from './pixels.js';
import { blameExtensions, explainUniformBudget } from './shortfalls.js';
import { readHints, withDefines } from './source.js';

/**
 * @import { Side } from './gl/render.js'
 * @import { Recipe, Scene, Subject } from './inputs/scene.js'
 * @import { Job, Result } from './job.js'
 * @import { Comparison, Frame } from './pixels.js'
 * @import { Hints } from './source.js'
 */

/**
 * @typedef {object} Drawing The original, as one recipe draws it.
 * @property {Recipe} recipe
 * @property {Scene} scene
 * @property {Frame[]} frames
 * @property {number} drawn Pixels, in the eye that has fewest.
 * @property {boolean} isTelling Whether it has more than one colour, or no other inputs could give it more.
 *
 * @typedef {object} Outcome
 * @property {Result} result
 * @property {{ subject: Subject, recipe: Recipe }} [shown] How the original was made to draw.
 */

/** Fewer pixels than this are worth trying other inputs for. */
const ENOUGH_PIXELS = IMAGE_SIZE ** 2 / 100;

export class Comparer {
  #webgl1 = new Device(1);
  #webgl2 = new Device(2);

  /** What draws, and how many views it can draw at once. */
  describe() {
    const { gl, maxViews } = this.#webgl2;
    const renderer = gl.getParameter(
      gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER,
    );
    return { renderer: String(renderer), maxViews };
  }

  /**
   * After a result whose reason is `browser-died`, this comparer is of no more use.
   * @param {Job} job
   * @param {{ pictures: boolean }} options
   * @returns {Promise<Outcome>}
   */
  async compare(job, { pictures }) {
    /** @type {Outcome} */
    const outcome = { result: { status: 'inconclusive' } };
    /** @type {Side[]} */
    const sides = [];
    const hints = readHints(job);
    try {
      const subject = await this.#load(job, hints, sides);
      const [original, converted] = sides;
      const drawing = findDrawing(original, subject);
      outcome.shown = { subject, recipe: drawing.recipe };
      this.#requireViews(job);
      requireConvertedLinked(converted, subject);
      outcome.result = judge(compareRounds(original, converted, subject, drawing), pictures);
    } catch (error) {
      const stop =
        error instanceof Stop ? error : new Stop('inconclusive', 'internal', `the comparison broke: ${error}`);
      outcome.result = stop.result;
    }
    if (sides.length > 0) outcome.result = blameExtensions(outcome.result, sides[0].device, hints);
    for (const { device, program } of sides) {
      device.gl.deleteProgram(program);
      device.textures.dropImages();
    }
    if (!this.#webgl1.isAlive() || !this.#webgl2.isAlive()) {
      return { result: new Stop('inconclusive', 'browser-died', "the browser's GPU process died on this pair").result };
    }
    outcome.result.inputs = Object.values(outcome.shown?.subject.declared ?? {}).flatMap((list) =>
      list.map((it) => it.name),
    );
    return outcome;
  }

  /**
   * Links both sides and reflects the original.
   * @param {Job} job
   * @param {Hints} hints
   * @param {Side[]} sides Receives the original and the converted, for the caller to delete.
   * @returns {Promise<Subject>}
   */
  async #load(job, hints, sides) {
    if (hints.isMultiview) {
      const message = 'it is already a multiview shader; name the source folder, and this one with --converted';
      throw new Stop('inconclusive', 'already-multiview', message);
    }
    const images = await loadImages(job);
    const colors = hints.hasDrawBuffers ? Math.min(this.#webgl1.maxColors, this.#webgl2.maxColors) : 1;
    for (const side of /** @type {const} */ (['original', 'converted'])) {
      const device = side === 'original' && !hints.isEs300 ? this.#webgl1 : this.#webgl2;
      const program = link(device.gl, withDefines(job.vertex, side), withDefines(job.fragment, side));
      sides.push({ device, program, colors, names: side === 'original' ? ORIGINAL_NAMES : convertedNames(job) });
    }
    requireOriginalLinked(sides[0], job);
    return { job, hints, images, declared: reflect(sides[0].device.gl, sides[0].program) };
  }

  /** @param {Job} job */
  #requireViews({ views }) {
    const { maxViews } = this.#webgl2;
    if (views <= maxViews) return;
    const lack = maxViews === 1 ? 'has no OVR_multiview2' : `draws at most ${maxViews} views, not ${views}`;
    throw new Stop('inconclusive', 'no-multiview', `this browser ${lack}`);
  }
}

/** @type {(device: Device, job: Job, stage?: 'vertex' | 'fragment') => string} */
function describeFault({ version }, job, stage) {
  return `${stage ? `${job[stage].name} does not compile` : 'pair does not link'} in WebGL${version}`;
}

/** @type {(original: Side, job: Job) => void} */
function requireOriginalLinked({ device, program }, job) {
  const fault = findFault(device.gl, program);
  if (!fault) return;
  const message = `the original ${describeFault(device, job, fault.stage)}`;
  throw new Stop('inconclusive', 'original-invalid', message, fault.log);
}

/** @type {(converted: Side, subject: Subject) => void} */
function requireConvertedLinked({ device, program }, subject) {
  const fault = findFault(device.gl, program);
  if (!fault) return;
  const overBudget = explainUniformBudget(device, subject, fault.log);
  if (overBudget) throw new Stop('failed', 'uniform-budget', overBudget, fault.log);
  const message = `the converted ${describeFault(device, subject.job, fault.stage)}`;
  throw new Stop('failed', fault.stage ? 'compile' : 'link', message, fault.log);
}

/**
 * Tries inputs on the original until it shows enough for a comparison to mean something.
 * @type {(original: Side, subject: Subject) => Drawing}
 */
function findDrawing(original, subject) {
  /** @type {(drawing: Drawing) => number} */
  const rank = ({ drawn, isTelling }) => (drawn >= ENOUGH_PIXELS ? 2 + Number(isTelling) : drawn / ENOUGH_PIXELS);
  const [first, ...others] = recipesFor(subject);
  let best = drawOriginal(original, subject, first);
  for (const recipe of others) {
    // Another shape is for when nothing shows; it does not make a flat colour any more telling.
    if (rank(best) === 3 || (rank(best) === 2 && recipe.shape !== best.recipe.shape)) break;
    const drawing = drawOriginal(original, subject, recipe);
    if (rank(drawing) > rank(best)) best = drawing;
  }
  return best;
}

/** @type {(original: Side, subject: Subject, recipe: Recipe) => Drawing} */
function drawOriginal(original, subject, recipe) {
  const scene = makeScene(subject, recipe);
  scene.mesh = withBackFaces(scene.mesh);
  const frames = makeEyes(subject.job.views).flatMap((eye) => {
    const drawn =
      (original.colors === 1 && render(original, scene, [eye], [0])) ||
      render(original, scene, [eye], findOutputs(original, scene, [eye]));
    if (!drawn) throw new Stop('inconclusive', 'original-invalid', 'the browser refuses to draw the original');
    return drawn;
  });
  const surveys = frames.map(survey);
  const isTelling = surveys[0].isVaried || scene.uniforms.every(({ isCamera }) => isCamera);
  return { recipe, scene, frames, drawn: Math.min(...surveys.map(({ drawn }) => drawn)), isTelling };
}

/**
 * Bools and ints choose branches, so a shader that has any is compared again with others.
 * @type {(original: Side, converted: Side, subject: Subject, drawing: Drawing) => Comparison[]}
 */
function compareRounds(original, converted, subject, drawing) {
  const first = compareConverted(converted, subject, drawing);
  const hasSwitches = subject.declared.uniforms.some(({ type }) => type.kind !== 'float');
  if (!hasSwitches || !allMatch(first)) return first;
  const second = compareConverted(converted, subject, drawOriginal(original, subject, { ...drawing.recipe, round: 1 }));
  return allMatch(second) && drawing.drawn > 0 ? first : second;
}

/** @type {(comparisons: Comparison[]) => boolean} */
const allMatch = (comparisons) => comparisons.every(({ measure }) => measure.matches);

/** @type {(converted: Side, subject: Subject, drawing: Drawing) => Comparison[]} */
function compareConverted(converted, { job }, { scene, frames }) {
  const eyes = makeEyes(job.views);
  const active = [...frames[0].colors.keys()].filter(
    (index) => index === 0 || frames.some(({ colors }) => wasWritten(/** @type {Uint8Array} */ (colors.get(index)))),
  );
  const drawn = render(converted, scene, eyes, active);
  if (drawn) return drawn.flatMap((frame, view) => compareFrames(frames[view], frame, view, job.settings.tolerance));
  const outputs = findOutputs(converted, scene, eyes);
  const missing = active.filter((index) => !outputs.includes(index));
  const cause =
    outputs.length > 0 && missing.length > 0
      ? `it has no output for colour attachment ${missing.join(', ')}`
      : 'its num_views, outputs or uniform types do not match the original and the manifest';
  throw new Stop('failed', 'draw', `the browser refuses to draw the converted pair: ${cause}`);
}

/** @type {(comparisons: Comparison[], pictures: boolean) => Result} */
function judge(comparisons, pictures) {
  const wrong = comparisons.filter(({ measure }) => !measure.matches).map(({ measure }) => measure);
  const pictured = [comparisons[0].measure.attachment, wrong[0]?.attachment];
  const images = comparisons.map((it) =>
    pictures && pictured.includes(it.measure.attachment) ? { ...it.measure, pictures: makePictures(it) } : it.measure,
  );
  if (wrong.length > 0) {
    const views = new Set(images.map(({ view }) => view)).size;
    const places = wrong
      .filter(({ attachment }) => attachment === wrong[0].attachment)
      .map(
        ({ view, different }) =>
          `${different} in ${views === 2 ? `the ${['left', 'right'][view]} eye` : `view ${view}`}`,
      );
    const message = `pixels of ${wrong[0].attachment} differ: ${places.join(', ')}`;
    return { status: 'different', reason: 'pixels', message, images };
  }
  if (images.some(({ drawn }) => drawn === 0)) {
    const message = "it drew nothing with made-up inputs; give it some in the config's [verify] table";
    return { status: 'inconclusive', reason: 'drew-nothing', message, images };
  }
  return { status: 'passed', images };
}
