// The page that `glsl-multiview preview` serves: wires the list, the stage and the controllers together.

import { describeSelfTest, runSelfTest } from '../../platform/self-test.js';
import { withScratchContext } from '../../platform/support.js';
import { Checks, tellTerminal } from './checks.js';
import { byId, showCounts, showList, showNotice, showResult, showStatus } from './dom.js';
import { DRAWS } from './model.js';
import { Stage } from './stage.js';

/** @import { Listed } from './checks.js' */

/** @typedef {{ revision: string, views: number | null, pairs: Listed[], error: string | null }} Catalogue */

const READOUT_INTERVAL_MS = 500;
const RETRY_MS = 1000;

/** @param {unknown} error */
function showError(error) {
  showNotice(`The preview stopped: ${error instanceof Error ? error.message : error}`);
}
addEventListener('error', (event) => showError(event.error));
addEventListener('unhandledrejection', (event) => showError(event.reason));

/** @type {Catalogue} */
let catalogue = await (await fetch('pairs')).json();
/** @type {Listed | undefined} */
let chosen;
const checks = new Checks();
const stage = new Stage(/** @type {HTMLCanvasElement} */ (byId('canvas')), Math.max(2, catalogue.views ?? 2));

/** @param {Listed} pair */
async function choose(pair) {
  reportTimes();
  chosen = pair;
  stage.show(undefined);
  showResult(pair, pair.result ?? undefined);
  showReadout();
  const outcome = await checks.compare(pair, { pictures: true });
  if (!outcome || chosen !== pair) return;
  showResult(pair, outcome.result);
  stage.show(outcome.result.status === 'failed' ? undefined : outcome.shown);
  showReadout();
}

function showCatalogue() {
  const { pairs, error } = catalogue;
  showNotice(error ?? '');
  showList(pairs, choose);
  showCounts(pairs);
  const same = pairs.find(({ name }) => name === chosen?.name) ?? pairs.at(0);
  if (same) choose(same);
  checks.run(pairs, (pair) => {
    showStatus(pair);
    showCounts(pairs);
  });
}

/** Takes changes in place, because loading the page again would end a VR session. */
async function followChanges() {
  for (let isConnected = true; ;) {
    /** @type {Catalogue | undefined} */
    const next = await fetch(isConnected ? `changes/${catalogue.revision}` : 'pairs')
      .then((response) => response.json())
      .catch(() => undefined);
    if (!next) {
      showNotice('The connection to glsl-multiview preview is lost. Trying again…');
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    } else if (Math.max(2, next.views ?? stage.views) !== stage.views) {
      return location.reload();
    } else if (next.revision !== catalogue.revision || !isConnected) {
      catalogue = next;
      showCatalogue();
    }
    isConnected = next !== undefined;
  }
}

function showReadout() {
  const { isFlat, session, times, hasMultiview } = stage;
  const path = stage.path === 'two-pass' ? 'two passes' : stage.path;
  const [multiview, twoPass] = [times.multiview, times.twoPass].map((it) =>
    it === undefined ? '–' : `${it.toFixed(2)} ms`,
  );
  const isTwoPass = stage.twoPass || !hasMultiview;
  const pressed = { flat: isFlat, stereo: !isFlat, multiview: !isTwoPass, 'two-pass': isTwoPass };
  for (const [id, isPressed] of Object.entries(pressed)) byId(id).ariaPressed = String(isPressed);
  const texts = {
    path: isFlat && !session ? 'one view' : path,
    'multiview-time': hasMultiview ? multiview : 'not in this browser',
    'two-pass-time': twoPass,
    'enter-vr': session ? 'Leave VR' : 'Enter VR',
    trouble: stage.trouble,
  };
  // Text that is set again loses its selection.
  for (const [id, text] of Object.entries(texts)) if (byId(id).textContent !== text) byId(id).textContent = text;
  stage.lines = [
    `${chosen?.name}: ${chosen?.result?.status ?? 'waiting'}`,
    `Path: ${path}`,
    `CPU per frame: multiview ${multiview}, two passes ${twoPass}`,
    'Trigger: next shader. Grip: multiview or two passes.',
  ];
}

/** Times from VR are worth keeping, and cannot be copied from there. */
function reportTimes() {
  const { times } = stage;
  if (!stage.session || !chosen || (times.multiview ?? times.twoPass) === undefined) return;
  const { id } = chosen;
  if (catalogue.pairs.some((pair) => pair.id === id)) tellTerminal({ timed: { id, draws: DRAWS, ...times } });
}

/** @param {Partial<Pick<Stage, 'isFlat' | 'twoPass'>>} choice */
function setStage(choice) {
  Object.assign(stage, choice);
  showReadout();
}

async function toggleVr() {
  if (stage.session) return stage.session.end();
  const session = await /** @type {XRSystem} */ (navigator.xr).requestSession('immersive-vr', {
    optionalFeatures: ['layers'],
  });
  session.addEventListener('select', () => {
    const { pairs } = catalogue;
    if (pairs.length > 0) choose(pairs[(pairs.findIndex((pair) => pair === chosen) + 1) % pairs.length]);
  });
  session.addEventListener('squeeze', () => setStage({ twoPass: !stage.twoPass }));
  session.addEventListener('end', reportTimes);
  await stage.present(session).catch(async (error) => {
    await session.end();
    throw error;
  });
  showReadout();
}

async function offerVr() {
  const isSupported = (await navigator.xr?.isSessionSupported('immersive-vr').catch(() => false)) ?? false;
  byId('enter-vr').toggleAttribute('disabled', !isSupported);
  const controls = 'In VR, the trigger moves to the next shader and the grip switches between the two ways.';
  const lack = isSecureContext ? 'This browser has no headset.' : 'VR needs localhost or HTTPS.';
  byId('hint').textContent = `Times are for ${DRAWS} draw calls. ${isSupported ? controls : lack}`;
}

byId('flat').onclick = () => setStage({ isFlat: true });
byId('stereo').onclick = () => setStage({ isFlat: false });
byId('multiview').onclick = () => setStage({ isFlat: false, twoPass: false });
byId('two-pass').onclick = () => setStage({ isFlat: false, twoPass: true });
byId('multiview').toggleAttribute('disabled', !stage.hasMultiview);
byId('enter-vr').onclick = () => toggleVr().catch((error) => showNotice(`Could not enter VR: ${error.message}`));
byId('renderer').textContent = checks.renderer;
const selfTest = describeSelfTest(withScratchContext(runSelfTest));
byId('self-test').textContent = selfTest;
navigator.xr?.addEventListener('devicechange', offerVr);
offerVr();
showReadout();
setInterval(showReadout, READOUT_INTERVAL_MS);

await tellTerminal({ opened: { renderer: checks.renderer, path: stage.path, selfTest } });
showCatalogue();
followChanges();
