// Follows the manifest from the author's names to the converted ones, exactly as a host must.

/** @import { Job } from './job.js' */

/**
 * @typedef {object} HostNames
 * @property {(name: string) => string} attribute
 * @property {(path: string) => string[]} uniform One name for each view, or one for all.
 */

/** @type {HostNames} */
export const ORIGINAL_NAMES = { attribute: (name) => name, uniform: (path) => [path] };

/**
 * `lamps` for `lamps[1].color`.
 * @param {string} path
 */
export function rootOf(path) {
  return path.split(/[.[]/)[0];
}

/**
 * The manifest's record of a uniform that either stage split.
 * @param {Job} job
 * @param {string} path
 */
export function findSplit(job, path) {
  const root = rootOf(path);
  return [...job.vertex.entry.perView, ...job.fragment.entry.perView].find(({ name }) => name === root);
}

/**
 * Whether the manifest says that a sampler is now an array, with a layer for each view.
 * @param {Job} job
 * @param {string} path
 */
export function isLayered(job, path) {
  return [job.vertex, job.fragment].some(({ entry }) => entry.layered?.includes(rootOf(path)));
}

/**
 * @param {Job} job
 * @returns {HostNames}
 */
export function convertedNames(job) {
  const renames = [...job.vertex.entry.renamed, ...job.fragment.entry.renamed];
  /** @type {(kind: string, name: string) => string} */
  const rename = (kind, name) => renames.find((it) => it.kind === kind && it.from === name)?.to ?? name;
  return {
    attribute: (name) => rename('attribute', name),
    uniform(path) {
      const root = rootOf(path);
      const rest = path.slice(root.length).replace(/\.(\w+)/g, (_, field) => `.${rename('field', field)}`);
      return (findSplit(job, path)?.views ?? [rename('uniform', root)]).map((name) => name + rest);
    },
  };
}
