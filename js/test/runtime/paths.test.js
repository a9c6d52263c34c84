import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { ONE_PASS, PATHS, TWO_PASSES, browserSuite } from './browser-suite.js';

describe('on a page', () => {
  const inPage = browserSuite();

  test('one pass, two passes and the flat view draw what WebGL1 drew', async () => {
    const result = await inPage(({ App, EYES }, shaders) => {
      const app = new App(shaders);
      const frames = [app.frame()];
      app.multiview.twoPass = true;
      frames.push(app.frame(), app.frame(), app.frame([EYES[1]]));
      app.multiview.twoPass = false;
      frames.push(app.frame(), app.frame([EYES[0]]));
      return { frames, warnings: app.warnings };
    });
    const flat = { passes: 1, shows: [0] };
    const frames = [ONE_PASS, TWO_PASSES, TWO_PASSES, { ...TWO_PASSES, ...flat }, ONE_PASS, { ...ONE_PASS, ...flat }];
    assert.deepEqual(result, { frames, warnings: [] });
  });

  test('the judge notices a manifest with left and right swapped', async () => {
    const { shows } = await inPage(({ App }, shaders) => {
      for (const { manifest } of Object.values(shaders)) for (const { views } of manifest.perView) views.reverse();
      return new App(shaders).frame();
    });
    assert.deepEqual(shows, [1, 0]);
  });

  for (const [flags, views] of [
    [['--uniform-style', 'array'], 2],
    [['--extension', 'GL_OVR_multiview'], 2],
    [['--views', '4'], 4],
  ]) {
    test(`shaders converted with ${flags.join(' ')}`, async () => {
      const body = ({ App, camera }, shaders, views) => {
        const app = new App(shaders, { views });
        const cameras = Array.from({ length: views }, (_, i) => camera(0.2 * i - 0.3, 0.1 * i));
        const together = app.frame(cameras);
        app.multiview.twoPass = true;
        return [together, app.frame(cameras)];
      };
      const shows = [0, 1, 2, 3].slice(0, views);
      assert.deepEqual(await inPage(body, { flags, data: views }), [
        { ...ONE_PASS, shows },
        { ...TWO_PASSES, passes: views, shows },
      ]);
    });
  }

  test('more views than the shaders draw take a pass each', async () => {
    const frame = await inPage(({ App, EYES, camera }, shaders) => new App(shaders).frame([...EYES, camera(0, 0)]));
    assert.deepEqual(frame, { ...ONE_PASS, passes: 3, shows: [0, 1, 2] });
  });

  test('single-view shaders draw in two passes, and are refused in one', async () => {
    const body = ({ App, thrown }, shaders) => [
      new App(shaders, { views: 1 }).frame(),
      thrown(() => new App(shaders).frame()),
    ];
    const [frame, error] = await inPage(body, { flags: ['--views', '1'] });
    assert.deepEqual(frame, TWO_PASSES);
    assert.match(error, /scene\.vert \+ scene\.frag is single-view.*--views 2/);
  });

  test('OCULUS_multiview draws with as many samples as asked for and allowed', async () => {
    const body = ({ App }, shaders) =>
      [{}, { samples: 64, stencil: true }, { samples: 0, depth: true }].map((options) => [
        new App(shaders, options).frame(),
        ...globalThis.headset.attachments.splice(0),
      ]);
    const results = await inPage(body, { quest: true });
    const frame = { ...ONE_PASS, path: 'OCULUS_multiview' };
    assert.deepEqual(results, [
      [frame, 'COLOR_ATTACHMENT0, 4 samples, 2 views', 'DEPTH_ATTACHMENT, 4 samples, 2 views'],
      [frame, 'COLOR_ATTACHMENT0, 4 samples, 2 views', 'DEPTH_STENCIL_ATTACHMENT, 4 samples, 2 views'],
      [frame, 'COLOR_ATTACHMENT0, 0 samples, 2 views', 'DEPTH_ATTACHMENT, 0 samples, 2 views'],
    ]);
  });

  for (const [path, options] of Object.entries(PATHS)) {
    test(`a target takes several colour attachments with ${path}`, async () => {
      const body = ({ EYES, createCanvas, createMultiview, createScene, readPixels }, shaders, options) => {
        const gl = createCanvas().getContext('webgl2');
        const multiview = createMultiview(gl, options);
        const program = multiview.createProgram(shaders['outputs.vert'], shaders['outputs.frag']);
        const target = multiview.createTarget({ colorFormats: [gl.RGBA8, gl.RGBA8] });
        const draw = createScene(gl, program, (set, data) => multiview.perEye(set, data));
        multiview.render(EYES, draw, target);
        const colors = [0, 1].map((attachment) => {
          multiview.show(target, attachment);
          return [24, 72].map((x) => readPixels(gl, x, 1, 1).join());
        });
        return { path: multiview.path, size: [target.width, target.height], colors };
      };
      const colors = [
        ['0,0,0,255', '255,0,0,255'],
        ['0,255,255,255', '0,0,255,255'],
      ];
      assert.deepEqual(await inPage(body, options), { path, size: [48, 48], colors });
    });
  }

  test('the clear and the copy obey no state that the app left, keep it all, and wait for no query', async () => {
    const result = await inPage(({ App, EYES, camera, spyOn }, shaders) => {
      const context = { antialias: true, alpha: false };
      const prepare = (gl) => (gl.stencilMaskSeparate(gl.FRONT, 6), spyOn(gl, 'getParameter'));
      const app = new App(shaders, { context, prepare, stencil: true });
      const { gl, multiview } = app;
      const capabilities = ['BLEND', 'CULL_FACE', 'STENCIL_TEST', 'RASTERIZER_DISCARD', 'SAMPLE_COVERAGE'];
      const names = [
        ...capabilities,
        ...['CURRENT_PROGRAM', 'VERTEX_ARRAY_BINDING', 'ACTIVE_TEXTURE', 'DEPTH_TEST', 'DITHER', 'SAMPLER_BINDING'],
        ...['COLOR_WRITEMASK', 'DEPTH_WRITEMASK', 'STENCIL_WRITEMASK', 'STENCIL_BACK_WRITEMASK'],
      ];
      const state = () =>
        names.map((name) => gl.getParameter(gl[name])).map((is) => (Array.isArray(is) ? `${is}` : is));
      let left;
      const drawAndSpoil = (views) => {
        for (const name of capabilities) gl.disable(gl[name]);
        gl.bindVertexArray(null);
        gl.colorMask(true, true, true, true);
        gl.depthMask(true);
        app.draw(views);
        gl.bindVertexArray(gl.createVertexArray());
        for (const name of [...capabilities, 'SCISSOR_TEST']) gl.enable(gl[name]);
        gl.blendFunc(gl.ZERO, gl.ZERO);
        gl.cullFace(gl.FRONT_AND_BACK);
        gl.scissor(0, 0, 1, 1);
        gl.sampleCoverage(0, false);
        gl.colorMask(false, true, false, false);
        gl.depthMask(false);
        gl.drawBuffers([gl.NONE]);
        left = state();
      };
      gl.drawBuffers([gl.NONE]);
      // What this frame draws must not show through the next.
      multiview.render([camera(0.9, 0), camera(-0.9, 0)], drawAndSpoil);
      app.prepared.length = 0;
      multiview.render(EYES, drawAndSpoil);
      const askedForMasks = app.prepared.filter(([name]) => name === gl.DEPTH_WRITEMASK).length;
      const changed = names.filter((_, i) => state()[i] !== left[i]);
      const kept = [gl.getParameter(gl.DRAW_BUFFER0), gl.getParameter(gl.STENCIL_WRITEMASK)];
      return { shows: app.judge(), changed, kept, askedForMasks };
    });
    // The one query is the test's own.
    assert.deepEqual(result, { shows: [0, 1], changed: [], kept: [0, 6], askedForMasks: 1 });
  });

  test('a single-view variant is linked when it is first needed, with the same attribute locations', async () => {
    const result = await inPage(({ App, EYES }, shaders) => {
      const app = new App(shaders);
      const { gl, multiview } = app;
      app.program = multiview.createProgram(shaders['scene.vert'], shaders['scene.frag'], {
        attributes: { centroid: 0, position: 5 },
      });
      app.createScene();
      app.frame();
      const linked = app.links.length;
      const flat = app.frame([EYES[0]]).shows;
      return {
        newLinks: app.links.length - linked,
        flat,
        locations: ['centroid', 'position'].map((name) => gl.getAttribLocation(app.program, name)),
      };
    });
    assert.deepEqual(result, { newLinks: 1, flat: [0], locations: [0, 5] });
  });

  test("the app's own framebuffer takes a shadow pass, before the eyes or in the middle of them", async () => {
    const result = await inPage(({ App, EYES, camera, readPixels }, shaders) => {
      const app = new App(shaders);
      const { gl, multiview } = app;
      const surface = { framebuffer: gl.createFramebuffer(), width: 40, height: 40 };
      gl.bindFramebuffer(gl.FRAMEBUFFER, surface.framebuffer);
      for (const [attachment, format] of [
        [gl.COLOR_ATTACHMENT0, gl.RGBA8],
        [gl.DEPTH_ATTACHMENT, gl.DEPTH_COMPONENT24],
      ]) {
        gl.bindRenderbuffer(gl.RENDERBUFFER, gl.createRenderbuffer());
        gl.renderbufferStorage(gl.RENDERBUFFER, format, 40, 40);
        gl.framebufferRenderbuffer(
          gl.FRAMEBUFFER,
          attachment,
          gl.RENDERBUFFER,
          gl.getParameter(gl.RENDERBUFFER_BINDING),
        );
      }
      const light = [camera(0.1, 0)];
      multiview.render(light, app.draw, surface);
      gl.bindFramebuffer(gl.FRAMEBUFFER, surface.framebuffer);
      const shadow = app.judge(light, surface);

      // The last object again, with the uniforms that it left, and no help from `render`.
      const drawAgain = () => {
        gl.bindFramebuffer(gl.FRAMEBUFFER, surface.framebuffer);
        gl.viewport(0, 0, 40, 40);
        gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
        gl.drawArrays(gl.TRIANGLES, 0, 3);
        const drawn = readPixels(gl, 0, 40, 40).some((value, i) => i % 4 === 1 && value > 0);
        gl.bindFramebuffer(gl.FRAMEBUFFER, null);
        return drawn;
      };
      let inMidPass;
      multiview.render(EYES, (views) => {
        inMidPass = drawAgain();
        app.draw(views);
      });
      return { shadow, inMidPass, shows: app.judge(), afterPass: drawAgain() };
    });
    assert.deepEqual(result, { shadow: [0], inMidPass: true, shows: [0, 1], afterPass: true });
  });

  test('a resize, to an odd width or to nothing, leaks no texture', async () => {
    const result = await inPage(({ App, EYES, spyOn }, shaders) => {
      const app = new App(shaders, { prepare: (gl) => [spyOn(gl, 'createTexture'), spyOn(gl, 'deleteTexture')] });
      const live = () => app.prepared[0].length - app.prepared[1].filter(([texture]) => texture).length;
      const frames = [app.frame()];
      const before = live();
      Object.assign(app.gl.canvas, { width: 0, height: 0 });
      const drewNothing = !app.multiview.render(EYES, app.draw);
      Object.assign(app.gl.canvas, { width: 131, height: 70 });
      frames.push(app.frame());
      return { frames, drewNothing, leaked: live() - before };
    });
    assert.deepEqual(result, { frames: [ONE_PASS, ONE_PASS], drewNothing: true, leaked: 0 });
  });

  test('programs, locations and uniform values outlive the context', async () => {
    const result = await inPage(async ({ App, EYES }, shaders) => {
      const extend = (gl, program) => {
        // Only before the loss, on the runtime's context.
        if (!gl.glowWasSet) gl.uniform3f(gl.getUniformLocation(program, 'glow'), 0.3, 0, 0);
        gl.glowWasSet = gl instanceof WebGL2RenderingContext;
      };
      const app = new App(shaders, { extend });
      const frames = [app.frame(), app.frame([EYES[0]]).shows];
      let madeWhileLost;
      const drawnWhileLost = await app.loseContext(() => {
        madeWhileLost = app.multiview.createProgram(shaders['scene.vert'], shaders['scene.frag']);
        return app.multiview.render(EYES, app.draw);
      });
      app.createScene();
      frames.push(app.frame(), app.frame([EYES[0]]).shows);
      Object.assign(app, { program: madeWhileLost, settings: {} }).createScene();
      return { drawnWhileLost, frames: [...frames, app.frame()] };
    });
    assert.deepEqual(result, { drawnWhileLost: false, frames: [ONE_PASS, [0], ONE_PASS, [0], ONE_PASS] });
  });

  test('dispose gives the context back as it was', async () => {
    const result = await inPage(({ createCanvas, createMultiview, thrown }) => {
      const gl = createCanvas().getContext('webgl2');
      const multiview = createMultiview(gl);
      const twice = thrown(() => createMultiview(gl));
      multiview.dispose();
      return { twice, leftOver: Object.getOwnPropertyNames(gl), again: createMultiview(gl).path };
    });
    assert.match(result.twice, /has a runtime already/);
    assert.deepEqual([result.leftOver, result.again], [[], 'OVR_multiview2']);
  });
});

describe('on a back end without multiview', () => {
  const inPage = browserSuite({ backEnd: 'mesa' });

  test('the same app draws in two passes, on the page and in VR', async () => {
    const body = async ({ App }, shaders) => {
      const app = new App(shaders);
      const frames = [app.frame(), app.frame()];
      await app.enterVr();
      frames.push(await app.sessionFrame());
      const extensions = app.gl.getSupportedExtensions().filter((name) => /multiview/i.test(name));
      return { extensions, frames, warnings: app.warnings };
    };
    assert.deepEqual(await inPage(body, { headset: {} }), {
      extensions: [],
      frames: Array(3).fill(TWO_PASSES),
      warnings: [],
    });
  });
});
