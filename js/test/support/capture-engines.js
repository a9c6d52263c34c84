// Records the programs that engines link in WebGL1, and which uniforms follow the camera.
//
//   node test/support/capture-engines.js OUT_DIR [ENGINE]
//
// ENGINE is three (the default), babylon, p5 or playcanvas.
// OUT_DIR gets NAME.vert and NAME.frag for each program, and truth.json:
//
//   { "engine": "three", "programs": { NAME: { perView, shared, unstable, shadowPass } } }
//
// The lists hold the declared names of active uniforms. `perView` changed when only the camera moved.
// `unstable` changed with the camera still, so nothing is known of them.
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { launchBrowser, openPage } from './browser.js';
import { npmPackage } from './npm-package.js';
import { PACKAGE_ROOT, serve } from './server.js';

const ENGINES = '/test/support/engines';
const LIBRARIES = {
  three: () => join(PACKAGE_ROOT, 'node_modules/three/build/three.js'),
  babylon: () => join(npmPackage('babylonjs@4.2.2'), 'babylon.js'),
  p5: () => join(npmPackage('p5@1.9.4'), 'lib/p5.min.js'),
  playcanvas: () => join(npmPackage('playcanvas@1.62.0'), 'build/playcanvas.js'),
};

/** Returns `{ name, vertex, fragment, perView, shared, unstable, shadowPass }` for each program. */
export async function captureEngine(engine) {
  const library = LIBRARIES[engine]?.();
  if (!library) throw new Error(`No engine "${engine}". Choose from: ${Object.keys(LIBRARIES).join(', ')}.`);
  const server = await serve();
  let browser;
  try {
    browser = await launchBrowser();
    const { page, problems } = await openPage(browser, `${server.url}/blank.html`);
    await page.addScriptTag({ path: library });
    const programs = await page.evaluate(
      async ([folder, name]) => {
        const { recordScenes } = await import(`${folder}/recorder.js`);
        const { scenes } = await import(`${folder}/${name}.js`);
        return recordScenes(scenes());
      },
      [ENGINES, engine],
    );
    if (problems.length) throw new Error(`${engine} reported errors:\n${problems.join('\n')}`);
    return programs;
  } finally {
    await browser?.close();
    await server.close();
  }
}

async function main([folder, engine = 'three']) {
  if (!folder) throw new Error('Usage: capture-engines.js OUT_DIR [ENGINE]');
  const captured = await captureEngine(engine);
  await mkdir(folder, { recursive: true });
  const programs = {};
  for (const { name, vertex, fragment, ...truth } of captured) {
    await writeFile(join(folder, `${name}.vert`), vertex);
    await writeFile(join(folder, `${name}.frag`), fragment);
    programs[name] = truth;
  }
  await writeFile(join(folder, 'truth.json'), `${JSON.stringify({ engine, programs }, null, 2)}\n`);
  console.log(`${captured.length} programs of ${engine} in ${folder}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await main(process.argv.slice(2));
