import { endsInProjection } from '../eyes/origins.js';
import { contains, hashOverlap, overlaps } from '../gl/areas.js';
import { mix, mixFloat, mixFloats, newId } from '../gl/hash.js';
import { readField } from '../programs/layout.js';
/** @import { Interruption } from '../../platform/self-test.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { Rectangle } from '../../runtime/rectangle.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { Texture } from '../gl/textures.js' */
/** @import { Geometry } from '../gl/vertex-arrays.js' */
/** @import { ProgramCache } from '../programs/cache.js' */
/** @import { ProgramLayout } from '../programs/layout.js' */

/**
 * What one sampler of a draw reads. `isLeftOver` says that it was not bound for this eye's draws.
 * @typedef {{ name: string, texture: Texture, hash: number, isLeftOver: boolean }} Sampled
 */

/**
 * One draw into the layer.
 * @typedef {object} Draw
 * @property {ProgramLayout} layout
 * @property {Float32Array} values
 * @property {Sampled[]} sampled
 * @property {Geometry} geometry
 * @property {number} instances How many it draws, or 0 if it is not instanced.
 * @property {number} identity A hash of its program, buffers and textures, which stay the same from frame to frame.
 * @property {number} pictures A hash of what its textures hold.
 * @property {number} state A hash of the fixed state, and of the clears before it.
 */

/** What an app draws in one frame, view by view. */
export class Recording {
  /** @type {Draw[][]} */
  draws = [[], []];
  /** For each view, a hash of its last clear of the colour. */
  backgrounds = [0, 0];
  /** @type {Set<Framebuffer>} The other framebuffers that it drew into. */
  targets = new Set();
  /** @type {Set<Interruption>} What came between two draws that one pass would make. */
  interruptions = new Set();
  /** @type {Framebuffer | null} The one through which it drew into the layer. */
  framebuffer = null;
  /** @type {string | null} The first thing seen that one pass cannot do. */
  objection = null;
  /** Some draws could not be read yet, or were misread. The next probe will do better. */
  isIncomplete = false;
  number = newId();
  /** For each view: hashes of its last clears of depth and of stencil, and how many clears have followed its first draw. */
  #clears = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  /** @type {Set<Interruption>} Since the first view's last draw. */
  #pending = new Set();
  /** For each view: a texture that was bound no later than this was not bound for it. */
  #leftOverUntil = [Infinity, -1];
  #context;
  #programs;
  #viewports;
  #projections;

  /**
   * @param {WatchedContext} context
   * @param {ProgramCache} programs
   * @param {Rectangle[]} viewports
   * @param {Float32Array[]} projections The two eyes'.
   * @param {number} time The frame's, in milliseconds.
   */
  constructor(context, programs, viewports, projections, time) {
    this.time = time;
    this.#context = context;
    this.#programs = programs;
    this.#viewports = viewports;
    this.#projections = projections;
  }

  /** @param {string} objection */
  #object(objection) {
    this.objection ??= objection;
  }

  /**
   * @param {string} call
   * @param {any[]} args
   */
  onDraw(call, args) {
    const { router, redirect, framebuffers, buffers, vertexArrays, pipeline, textures } = this.#context;
    const program = /** @type {AdoptedProgram | null} */ (router.program);
    if (!program?.base()) return;
    // Transform feedback with the rasteriser off draws no pixels, whatever is bound.
    if (redirect.hasFeedback && pipeline.discards) return this.onInterruption('framebuffer');
    const layout = this.#programs.twinOf(program)?.layout;
    if (!layout) return void (this.isIncomplete = true);
    const view = redirect.drawsToLayer ? this.#viewports.findIndex((eye) => contains(eye, pipeline.viewport)) : -1;

    const values = new Float32Array(layout.length);
    for (const field of layout.fields) {
      if (!readField(field, program, buffers, values) && field.isRead && redirect.drawsToLayer)
        this.#object(`the content of uniform block "${field.block}" in ${layout.name} is not known`);
    }
    const sampled = this.#readSamplers(program, layout, view);
    const pictures = sampled.reduce((hash, it) => mix(hash, it.hash), 0);
    const geometry = vertexArrays.describe(layout.attributeLocations, call.includes('Elements'), this.number);
    const instances = call.endsWith('Instanced') ? args[args.length - 1] : 0;
    for (const it of instances ? args.slice(0, -1) : args)
      geometry.mesh = typeof it === 'object' ? mixFloats(geometry.mesh, it) : mixFloat(geometry.mesh, it);
    if (!redirect.drawsToLayer)
      return this.#onDrawElsewhere(
        layout,
        values,
        [geometry.mesh, geometry.instanceData, instances].reduce(mix, pictures),
      );

    if (view < 0) return this.#object(`${layout.name} draws across both eyes at once, as post-processing does`);
    if (pipeline.queries || redirect.hasFeedback)
      this.#object(`${layout.name} draws during a query or transform feedback`);
    if (!framebuffers.draw.writesColor) this.#object("the app turns off the layer's draw buffer");
    this.framebuffer = framebuffers.draw;
    if (view === 0 || geometry.isSimulated) for (const cause of this.#pending) this.interruptions.add(cause);
    if (view === 0) this.#leftOverUntil = [Math.min(this.#leftOverUntil[0], textures.binds), textures.binds];
    const ids = [...geometry.resources, ...sampled.map(({ texture }) => texture)];
    const identity = ids.reduce((hash, { id }) => mix(hash, id), layout.id);
    const state = this.#clears[view].reduce(mix, pipeline.hashDraw(this.#viewports[view]));
    this.draws[view].push({ layout, values, sampled, geometry, instances, identity, pictures, state });
  }

  /**
   * @param {AdoptedProgram} program
   * @param {ProgramLayout} layout
   * @param {number} view
   */
  #readSamplers(program, layout, view) {
    /** @type {Sampled[]} */
    const sampled = [];
    for (const index of layout.samplers) {
      const { name, values: units, textureTarget } = program.uniforms[index];
      for (const unit of units) {
        const { texture, hash, boundAt } = this.#context.textures.describe(unit, textureTarget);
        if (texture.layer) this.#object(`${layout.name} reads the layer's own textures`);
        sampled.push({ name, texture, hash, isLeftOver: !texture.handle || boundAt <= this.#leftOverUntil[view] });
      }
    }
    return sampled;
  }

  /**
   * @param {ProgramLayout} layout
   * @param {Float32Array} values
   * @param {number} inputs
   */
  #onDrawElsewhere(layout, values, inputs) {
    const { draw } = this.#context.framebuffers;
    const seenByAnEye = layout.fields.find(
      ({ kind, at, isRead }) =>
        kind === 'matrix' && isRead && this.#projections.some((projection) => endsInProjection(values, at, projection)),
    );
    if (seenByAnEye) {
      this.#object(
        `${layout.name} draws an eye's view ("${seenByAnEye.name}") outside the layer, as post-processing, glass and mirrors do`,
      );
    }
    this.#noteContent(draw, mixFloats(mix(mix(draw.drawn, layout.id), inputs), values));
  }

  /**
   * A target that is drawn alike for each eye, as some engines draw a shadow map, gets the same hash each time.
   * @param {Framebuffer} framebuffer
   * @param {number} hash
   */
  #noteContent(framebuffer, hash) {
    this.onInterruption('framebuffer');
    this.targets.add(framebuffer);
    framebuffer.drawn = hash;
    for (const texture of framebuffer.attachments.values()) if (texture) texture.drawn = hash;
  }

  /**
   * @param {number} mask
   * @param {Float32Array} values
   */
  onClear(mask, values) {
    const { redirect, framebuffers, pipeline, textures, device } = this.#context;
    const { COLOR_BUFFER_BIT, DEPTH_BUFFER_BIT, STENCIL_BUFFER_BIT } = device.gl;
    const { draw } = framebuffers;
    const { scissor } = pipeline;
    if (!redirect.drawsToLayer) {
      const isAfresh = mask & COLOR_BUFFER_BIT || !draw.attachments.has(device.gl.COLOR_ATTACHMENT0);
      return this.#noteContent(draw, mixFloats(isAfresh ? 0 : draw.drawn, values));
    }
    this.#leftOverUntil[0] = Math.min(this.#leftOverUntil[0], textures.binds);
    this.#viewports.forEach((eye, view) => {
      if (scissor && !overlaps(scissor, eye)) return;
      const [area, clears] = [hashOverlap(eye, scissor ?? eye), this.#clears[view]];
      if (mask & COLOR_BUFFER_BIT)
        this.backgrounds[view] = mixFloats(mix(area, pipeline.unmasked(COLOR_BUFFER_BIT)), values.subarray(0, 4));
      if (mask & DEPTH_BUFFER_BIT) clears[0] = mixFloat(area, values[4]);
      if (mask & STENCIL_BUFFER_BIT) clears[1] = mixFloat(area, values[5]);
      if (this.draws[view].length) clears[2]++;
    });
  }

  /**
   * @param {Framebuffer} from
   * @param {Framebuffer | null} to
   * @param {boolean} isWhole
   */
  onCopy(from, to, isWhole) {
    const { layer } = this.#context.redirect;
    if (to?.layer === layer && from.layer === layer && from.isResolved) return;
    if (from.layer === layer) return this.#object('the app reads back what it has drawn into the layer');
    if (to?.layer !== layer) return to ? this.#noteContent(to, from.drawn) : this.onInterruption('framebuffer');
    if (!isWhole || [...from.attachments.values()].some(Boolean) || !from.handle)
      return this.#object('the app copies a finished picture into the layer');
    // The draws before this one were taken for draws elsewhere.
    from.layer = layer;
    from.isResolved = this.isIncomplete = true;
  }

  /** @param {Interruption} cause */
  onInterruption(cause) {
    if (this.draws[0].length) this.#pending.add(cause);
  }
}
