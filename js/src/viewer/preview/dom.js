// Builds the page. Names, logs and messages only ever become text nodes.

/**
 * @import { Measure, Result } from '../job.js'
 * @import { Listed } from './checks.js'
 */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** @type {(status?: string, text?: string) => HTMLElement} */
const badge = (status = 'waiting', text = status) => element('span', { className: `badge ${status}` }, text);

/** @param {string} text Empty for none. */
export function showNotice(text) {
  Object.assign(byId('notice'), { textContent: text, hidden: !text });
}

/** @type {(pairs: Listed[], onChoose: (pair: Listed) => void) => void} */
export function showList(pairs, onChoose) {
  /** @param {Listed} pair */
  const button = (pair) =>
    element('button', { id: pair.id, onclick: () => onChoose(pair) }, pair.name, badge(pair.result?.status));
  byId('pairs').replaceChildren(...pairs.map(button));
}

/** @param {Listed} pair */
export function showStatus(pair) {
  document.getElementById(pair.id)?.lastChild?.replaceWith(badge(pair.result?.status));
}

/** @param {Listed[]} pairs */
export function showCounts(pairs) {
  const statuses = pairs.map(({ result }) => result?.status ?? 'waiting');
  const badges = [...new Set(statuses)].map((it) =>
    badge(it, `${statuses.filter((other) => other === it).length} ${it}`),
  );
  byId('counts').replaceChildren(`${pairs.length} ${pairs.length === 1 ? 'pair' : 'pairs'} `, ...badges);
}

/**
 * @param {Listed} pair
 * @param {Result | undefined} result
 */
export function showResult(pair, result) {
  for (const button of byId('pairs').children) button.ariaPressed = String(button.id === pair.id);
  const images = result?.images ?? [];
  const views = new Set(images.map(({ view }) => view)).size;
  byId('result').replaceChildren(
    element('h2', {}, badge(result?.status), ' ', pair.name),
    element('p', { textContent: result?.message }),
    element('pre', { textContent: result?.log }),
    element('div', { className: 'views' }, ...images.flatMap((measure) => viewOf(measure, views))),
  );
}

/** @type {(measure: Measure, views: number) => HTMLElement[]} */
function viewOf({ view, attachment, drawn, different, matches, pictures }, views) {
  if (!pictures) return [];
  const title = views === 2 ? ['Left eye', 'Right eye'][view] : `View ${view}`;
  const counts = `${attachment}: ${drawn} pixels drawn, ${different} differ`;
  const heading = element('h3', {}, `${title} `, element('span', { className: matches ? '' : 'different' }, counts));
  const figures = Object.entries(pictures).map(([caption, src]) =>
    element('figure', {}, element('img', { src, alt: `${title}, ${caption}` }), element('figcaption', {}, caption)),
  );
  return [element('div', { className: 'view' }, heading, ...figures)];
}
