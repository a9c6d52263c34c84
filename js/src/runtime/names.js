import { ALL_VIEWS } from './device.js';
/** @import { ManifestEntry } from './index.js' */

/** Translates between the names in a converted program and the ones that its author wrote. */
export class Names {
  /** @param {(ManifestEntry | null)[]} entries One for each stage. The stages need not agree. */
  constructor(entries) {
    // A single-view shader may share a file that splits a uniform. Every copy then gets the one value.
    this.split = entries.flatMap(
      (entry) => entry?.perView?.map(({ name, views }) => ({ name, views, shared: entry.singleView })) ?? [],
    );
    this.renamed = entries.flatMap((entry) => entry?.renamed ?? []);
  }

  /**
   * @param {string} kind
   * @param {string} name In the converted shader.
   */
  original(kind, name) {
    return this.renamed.find((rename) => rename.kind === kind && rename.to === name)?.from ?? name;
  }

  /**
   * @param {string} kind
   * @param {string} name The author's.
   */
  converted(kind, name) {
    return this.renamed.find((rename) => rename.kind === kind && rename.from === name)?.to ?? name;
  }

  /**
   * Finds the author's uniform behind an active one, and the uniforms that hold it for each view.
   * @param {string} active A name from `getActiveUniform`, such as `leftLights[1].colour`.
   * @returns {{ name: string, copies: [string, number][] }}
   */
  trace(active) {
    const fields = (/** @type {string} */ path) =>
      path.replace(/\.(\w+)/g, (_, field) => `.${this.original('field', field)}`);
    for (const { name, views, shared } of this.split) {
      const prefix = views.find((view) => active.startsWith(view) && !/\w/.test(active.charAt(view.length)));
      if (prefix === undefined) continue;
      const path = active.slice(prefix.length);
      return { name: name + fields(path), copies: views.map((copy, view) => [copy + path, shared ? ALL_VIEWS : view]) };
    }
    const root = rootName(active);
    const name = this.original('uniform', root) + fields(active.slice(root.length));
    return { name, copies: [[active, ALL_VIEWS]] };
  }
}

/**
 * The declared name that a path such as `lights[1].colour` starts with.
 * @param {string} path
 */
export function rootName(path) {
  return path.split(/[.[]/)[0];
}
