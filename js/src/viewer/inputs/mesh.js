// Makes up data for each attribute of the original.

import { rootOf } from '../host-names.js';
import { Stop } from '../job.js';
import { MIDDLE_EYE } from './cameras.js';
import { crop } from './matrix.js';
import { guessAttribute } from './names.js';
import { seeded } from './random.js';
import { SHAPES } from './shapes.js';
import { nearIdentity, toList } from './uniforms.js';

/**
 * @import { Variable } from '../gl/program.js'
 * @import { Hints } from '../source.js'
 * @import { Recipe, Subject } from './scene.js'
 * @import { Shape, Vertex } from './shapes.js'
 */

/**
 * @typedef {object} Mesh
 * @property {{ variable: Variable, values: number[] }[]} attributes
 * @property {number[]} triangles Indices, three for each.
 * @property {number} points How many of the vertices are also drawn as points.
 */

/**
 * The attribute that most likely places the vertex.
 * @param {Variable[]} attributes
 * @param {Hints} hints
 */
export function findPosition(attributes, hints) {
  /** @param {Variable} attribute */
  const score = ({ name, type }) => {
    const meaning = guessAttribute(name);
    const byName = meaning === 'position' ? 16 : meaning === undefined ? 8 : 0;
    return byName + (hints.positionWords.has(name) ? 4 : 0) + Math.min(type.rows, 3);
  };
  const vectors = attributes.filter(({ type }) => type.columns === 1 && type.kind === 'float' && type.rows > 1);
  return vectors.sort((a, b) => score(b) - score(a)).at(0);
}

/**
 * A size that is set in a dead `#if` branch is undefined, and then so are the points.
 * @param {Subject} subject
 */
function hasPointSize({ hints, declared }) {
  const isUsed = (/** @type {Variable} */ { name }) => hints.pointSizeWords.has(rootOf(name));
  return hints.computesPointSize && (!hints.hasBranches || [...declared.attributes, ...declared.uniforms].some(isUsed));
}

/**
 * @param {Subject} subject
 * @param {Recipe} recipe
 * @returns {Mesh}
 */
export function makeMesh(subject, recipe) {
  const { job, hints } = subject;
  const { attributes } = subject.declared;
  const given = new Map(job.settings.attributes.map(([name, rows]) => [name, rows.map(toList)]));
  const position = findPosition(attributes, hints);
  const ownPositions = position && given.get(position.name);
  const shape = ownPositions ? shapeFrom(ownPositions) : SHAPES[recipe.shape];
  const asPoints = recipe.shape === 'points';
  return {
    attributes: attributes.map((variable) => {
      const rows = given.get(variable.name);
      const valueAt = rows ? fromRows(variable, rows) : invent(variable, variable === position, recipe);
      const width = variable.type.columns * variable.type.rows;
      return { variable, values: shape.vertices.flatMap((vertex, index) => valueAt(vertex, index).slice(0, width)) };
    }),
    triangles: asPoints ? [] : shape.triangles,
    points: asPoints || hasPointSize(subject) ? shape.vertices.length : 0,
  };
}

/**
 * The same mesh with a quarter of its triangles turned over, so `gl_FrontFacing` takes both values.
 * @param {Mesh} mesh
 * @returns {Mesh}
 */
export function withBackFaces(mesh) {
  const turned = 3 * Math.floor(mesh.triangles.length / 8);
  return { ...mesh, triangles: [...mesh.triangles.slice(0, turned).reverse(), ...mesh.triangles.slice(turned)] };
}

/**
 * @param {number[][]} positions Three for each triangle.
 * @returns {Shape}
 */
function shapeFrom(positions) {
  // WebGL1 indices have 16 bits, and WebGL2 keeps the last value for itself.
  if (positions.length > 0xffff) throw new Stop('failed', 'config', 'the config gives more than 65535 vertices');
  const vertices = positions.map(([x = 0, y = 0, z = 0]) => ({
    position: [x, y, z],
    normal: [0, 0, 1],
    tangent: [1, 0, 0],
    uv: [(x + 1) / 2, (y + 1) / 2],
  }));
  return { vertices, triangles: [...vertices.keys()].slice(0, vertices.length - (vertices.length % 3)) };
}

/** @typedef {(vertex: Vertex, index: number) => number[]} ValueAt */

/**
 * The config's rows, repeated if there are more vertices, and filled up as WebGL does.
 * @param {Variable} variable
 * @param {number[][]} rows
 * @returns {ValueAt}
 */
function fromRows({ name, type }, rows) {
  const [fewest, most] = type.columns > 1 ? Array(2).fill(type.columns * type.rows) : [1, 4];
  if (rows.length === 0 || rows.some(({ length }) => length < fewest || length > most)) {
    const count = fewest === most ? most : `${fewest} to ${most}`;
    throw new Stop('failed', 'config', `the config must give ${name} a list of ${count} numbers for each vertex`);
  }
  return (_, index) => {
    const row = rows[index % rows.length];
    return [...row, ...[0, 0, 0, 1].slice(row.length)];
  };
}

/**
 * @param {Variable} variable
 * @param {boolean} isPosition
 * @param {Recipe} recipe
 * @returns {ValueAt}
 */
function invent({ name, type }, isPosition, recipe) {
  const random = seeded(name);
  if (type.columns > 1) {
    const matrix = crop(nearIdentity(random, MIDDLE_EYE), type);
    return () => matrix;
  }
  const phases = [random(), random(), random(), random()];
  /** @type {(vertex: Vertex) => number[]} Smooth over the surface, from 0 to 1. */
  const waves = ({ position: [x, y, z] }) =>
    [2 * x + y, 2 * y - z, z - 2 * x, x - y].map((along, i) => 0.5 + 0.5 * Math.sin(1.5 * along + 7 * phases[i]));
  const guess = type.kind === 'float' ? guessAttribute(name) : 'indices';
  switch (isPosition || (!guess && recipe.style === 'plain') ? 'position' : guess) {
    case 'position':
      return ({ position }) => [...position, 1];
    case 'normal':
      return ({ normal }) => [...normal, 0];
    case 'tangent':
      return ({ tangent }) => [...tangent, 1];
    case 'uv':
      return ({ uv: [u, v] }) => [u * (1 - phases[0] / 8), v * (1 - phases[1] / 8), 0.5, 1];
    case 'indices':
      return ({ position }) => [0, 1, 2, 3].map((i) => (i + Number(position[1] > 0)) % 4);
    case 'weights':
      return (vertex) => sumToOne(waves(vertex).slice(0, type.rows));
    case 'size':
      return (vertex) => waves(vertex).map((wave) => 3 + 5 * wave);
    default:
      return (vertex) => waves(vertex).map((wave) => (recipe.style === 'small' ? wave / 10 : 0.02 + 0.96 * wave));
  }
}

/** @param {number[]} weights */
function sumToOne(weights) {
  const sum = weights.reduce((total, weight) => total + weight + 0.1, 0);
  return weights.length === 1 ? weights : weights.map((weight) => (weight + 0.1) / sum);
}
