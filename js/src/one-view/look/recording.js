import { mix, mixFloat, mixFloats, newId } from '../gl/hash.js';
import { Shape } from './shape.js';
/** @import { Converter } from '../../converter/converter.js' */
/** @import { AdoptedProgram } from '../../runtime/programs/adopt.js' */
/** @import { WatchedContext } from '../gl/context.js' */
/** @import { Framebuffer } from '../gl/framebuffers.js' */
/** @import { Rectangle } from '../gl/pipeline.js' */
/** @import { Texture } from '../gl/textures.js' */

/**
 * One draw into the layer. The numbers are hashes.
 * @typedef {object} Draw
 * @property {Shape} shape
 * @property {Float32Array} values
 * @property {Texture[]} textures
 * @property {number} thing The program, buffers and textures: what stays the same from frame to frame.
 * @property {number} geometry
 * @property {number} pictures What its textures hold.
 * @property {number} state
 * @property {boolean} readsThisFrame One of its textures was drawn in this frame, as a shadow map is.
 */

/** What an app draws in one frame, view by view. */
export class Recording {
  /** @type {Draw[][]} */
  draws;
  /** A hash of each view's clears. */
  clears;
  /** @type {Set<Framebuffer>} The other framebuffers that it drew into. */
  targets = new Set();
  /** @type {Framebuffer | null} The one through which it drew into the layer. */
  framebuffer = null;
  /** @type {string | null} The first thing seen that one view cannot do. */
  objection = null;
  /** It has just shown that a framebuffer leads to the layer, so the draws before were misread. */
  isSpoilt = false;
  #number = newId();
  #context;
  #getConverter;
  #viewports;
  #projections;

  /**
   * @param {WatchedContext} context
   * @param {() => Converter} getConverter
   * @param {Rectangle[]} viewports
   * @param {Float32Array[]} projections The two eyes'.
   */
  constructor(context, getConverter, viewports, projections) {
    this.#context = context;
    this.#getConverter = getConverter;
    this.#viewports = viewports;
    this.#projections = projections;
    this.draws = viewports.map(() => []);
    this.clears = viewports.map(() => 0);
    context.buffers.look = this.#number;
  }

  /** @param {string} objection */
  object(objection) {
    this.objection ??= objection;
  }

  /**
   * @param {string} call
   * @param {any[]} args
   */
  drew(call, args) {
    const { router, framebuffers, buffers, pipeline } = this.#context;
    const shape = router.program && Shape.of(/** @type {AdoptedProgram} */ (router.program), this.#getConverter);
    if (!shape) return;
    const values = new Float32Array(shape.length);
    for (const slot of shape.slots) {
      if (!shape.read(slot, buffers, values) && slot.isRead && framebuffers.drawsToLayer) {
        this.object(`the content of uniform block "${slot.block}" in ${shape.name} is not known`);
      }
    }
    const textures = shape.samplers.flatMap(({ values: units, textureTarget }) =>
      Array.from(units, (unit) => this.#context.textures.at(unit, textureTarget)),
    );
    if (textures.some(({ layer }) => layer)) this.object(`${shape.name} reads the layer's own textures`);
    const { source, content } = buffers.geometry(shape.attributeLocations, /Elements/.test(call));
    const geometry = args.reduce(
      (hash, it) => (typeof it === 'object' ? mixFloats(hash, it) : mixFloat(hash, it)),
      mix(source, content),
    );
    const pictures = textures.reduce((hash, { id, stamp }) => mix(mix(hash, id), stamp), 0);
    if (!framebuffers.drawsToLayer) return this.#drewElsewhere(shape, values, mix(geometry, pictures));

    const view = this.#viewports.findIndex((viewport) => viewport.holds(pipeline.viewport));
    if (view < 0) return this.object(`${shape.name} draws across both eyes at once, as post-processing does`);
    if (pipeline.obstacles) this.object(`${shape.name} draws during a timer query or transform feedback`);
    this.framebuffer = framebuffers.draw;
    this.draws[view].push({
      shape,
      values,
      textures,
      thing: textures.reduce((hash, { id }) => mix(hash, id), mix(shape.id, source)),
      geometry,
      pictures,
      state: pipeline.hashDraw(this.#viewports[view]),
      readsThisFrame: textures.some(({ drawnIn }) => drawnIn === this.#number),
    });
  }

  /**
   * @param {Shape} shape
   * @param {Float32Array} values
   * @param {number} inputs
   */
  #drewElsewhere(shape, values, inputs) {
    const { draw } = this.#context.framebuffers;
    const seenByAnEye = shape.slots.find(
      ({ kind, at, isRead }) =>
        kind === 'matrix' && isRead && this.#projections.some((projection) => hasLens(values, at, projection)),
    );
    if (seenByAnEye) {
      this.object(
        `${shape.name} draws an eye's view ("${seenByAnEye.name}") outside the layer, as post-processing, glass and mirrors do`,
      );
    }
    this.#stamp(draw, mixFloats(mix(mix(draw.stamp, shape.id), inputs), values));
  }

  /**
   * A target that is drawn alike for each eye, as some engines draw a shadow map, gets the same stamp each time.
   * @param {Framebuffer} framebuffer
   * @param {number} stamp
   */
  #stamp(framebuffer, stamp) {
    this.targets.add(framebuffer);
    framebuffer.stamp = stamp;
    for (const texture of framebuffer.textures.values()) {
      texture.stamp = stamp;
      texture.drawnIn = this.#number;
    }
  }

  /** @param {number} mask */
  cleared(mask) {
    const { framebuffers, pipeline, device } = this.#context;
    const { draw } = framebuffers;
    if (!framebuffers.drawsToLayer)
      return this.#stamp(
        draw,
        mix(mask & device.gl.COLOR_BUFFER_BIT ? 0 : draw.stamp, pipeline.hashClear(pipeline.viewport)),
      );
    this.#viewports.forEach((viewport, view) => {
      const hash = pipeline.hashClear(viewport);
      if (hash && mask & device.gl.COLOR_BUFFER_BIT) this.clears[view] = hash;
    });
  }

  /**
   * @param {Framebuffer} from
   * @param {Framebuffer | null} to
   * @param {boolean} isWhole
   */
  copied(from, to, isWhole) {
    const { layer } = this.#context.framebuffers;
    if (to?.layer === layer && from.layer === layer && from.isResolved) return;
    if (from.layer === layer) return this.object('the app reads back what it has drawn into the layer');
    if (to?.layer !== layer) return void (to && this.#stamp(to, from.stamp));
    if (!isWhole || from.textures.size || !from.handle)
      return this.object('the app copies a finished picture into the layer');
    from.layer = layer;
    from.isResolved = this.isSpoilt = true;
  }
}

/**
 * Whether a matrix ends in a projection. Moving, turning or mirroring its input keeps the angles between its rows.
 * @param {Float32Array} m
 * @param {number} at
 * @param {Float32Array} projection
 */
function hasLens(m, at, projection) {
  const dot = (/** @type {number} */ a, /** @type {number} */ b) =>
    m[at + a] * m[at + b] + m[at + 4 + a] * m[at + 4 + b] + m[at + 8 + a] * m[at + 8 + b];
  const depth = dot(3, 3);
  if (!depth) return false;
  return [0, 1].every((row) => {
    const offCentre = dot(row, 3) / depth;
    const zoom = Math.sqrt(dot(row, row) / depth - offCentre ** 2);
    return Math.abs(Math.abs(offCentre) - Math.abs(projection[8 + row])) + Math.abs(zoom - projection[5 * row]) < 1e-3;
  });
}
