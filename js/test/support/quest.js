// Makes a page's WebGL as unkind as a Quest's may be: `OCULUS_multiview` and no `OVR_multiview2`, 256 vertex
// uniform vectors, and no `EXT_shader_texture_lod` in WebGL1. It draws with the real `OVR_multiview2`, without MSAA.

/** A classic script, to run before any other. The page then lists each multiview attachment in `questAttachments`. */
export const QUEST_SCRIPT = `(${offerQuestExtensions})();(${limitVertexUniforms})(256);`;

/** @param {import('playwright-core').Page} page Before it loads. */
export function installQuest(page) {
  return page.addInitScript({ content: QUEST_SCRIPT });
}

/** Runs in the page. The extension throws where the real one would raise an error. */
function offerQuestExtensions() {
  const hidden = /^(OVR_multiview2|EXT_shader_texture_lod)$/i;
  const extensions = new WeakMap();
  const samplesByFramebuffer = new WeakMap();
  globalThis.questAttachments = [];

  function demand(condition, rule) {
    if (!condition) throw new Error(`Broke a rule of OCULUS_multiview: ${rule}`);
  }

  function createExtension(gl, real) {
    function attach(count, args, samples, [baseViewIndex, numViews]) {
      const [target, attachment, texture, level] = args;
      if (gl.isContextLost()) return;
      const framebuffer = gl.getParameter(gl.DRAW_FRAMEBUFFER_BINDING);
      const name = ['COLOR_ATTACHMENT0', 'DEPTH_ATTACHMENT', 'STENCIL_ATTACHMENT', 'DEPTH_STENCIL_ATTACHMENT'].find(
        (key) => gl[key] === attachment,
      );
      demand(args.length === count, `it takes ${count} arguments`);
      demand(
        args.every((arg, i) => i === 2 || Number.isInteger(arg)),
        'all but the texture are integers',
      );
      demand(target !== gl.READ_FRAMEBUFFER && framebuffer, 'the target is a bound draw framebuffer');
      demand(gl.isTexture(texture) && level === 0, 'it attaches level 0 of a live texture');
      demand(samples >= 0 && samples <= gl.getParameter(gl.MAX_SAMPLES), 'samples is at most MAX_SAMPLES');
      demand(!samples || name, 'only the first colour attachment is multisampled');
      demand(numViews >= 1 && numViews <= gl.getParameter(real.MAX_VIEWS_OVR), 'the views exist');
      demand((samplesByFramebuffer.get(framebuffer) ?? samples) === samples, 'all attachments have the same samples');
      samplesByFramebuffer.set(framebuffer, samples);
      globalThis.questAttachments.push(`${name ?? attachment}, ${samples} samples, ${numViews} views`);
      real.framebufferTextureMultiviewOVR(target, attachment, texture, level, baseViewIndex, numViews);
    }
    return {
      MAX_VIEWS_OVR: real.MAX_VIEWS_OVR,
      framebufferTextureMultiviewOVR: (...args) => attach(6, args, 0, args.slice(4)),
      framebufferTextureMultisampleMultiviewOVR: (...args) => attach(7, args, args[4], args.slice(5)),
    };
  }

  for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext]) {
    const { getExtension, getSupportedExtensions } = prototype;
    prototype.getSupportedExtensions = function () {
      const names = getSupportedExtensions
        .call(this)
        ?.map((name) => name.replace('OVR_multiview2', 'OCULUS_multiview'));
      return names?.filter((name) => !hidden.test(name)) ?? null;
    };
    prototype.getExtension = function (name) {
      if (!/^OCULUS_multiview$/i.test(name)) return hidden.test(name) ? null : getExtension.call(this, name);
      const real = getExtension.call(this, 'OVR_multiview2');
      if (real && !extensions.has(real)) extensions.set(real, createExtension(this, real));
      return real && extensions.get(real);
    };
  }
}

/** Runs in the page. A program over the limit really fails to link. */
function limitVertexUniforms(limit) {
  const logs = new WeakMap();
  for (const { prototype } of [WebGLRenderingContext, WebGL2RenderingContext]) {
    const natives = Object.getOwnPropertyDescriptors(prototype);
    /** Calls below any hooks. */
    const call = (gl, name, ...args) => natives[name].value.apply(gl, args);
    const typeNames = new Map(
      Object.keys(natives)
        .filter((name) => /^(FLOAT|INT|UNSIGNED_INT|BOOL)(_VEC\d|_MAT.*)?$/.test(name))
        .map((name) => [prototype[name], name]),
    );

    /** Packs as the GLSL ES specification does, save that an array need not be in one piece. */
    function countVectors(gl, program) {
      const rowsByWidth = [0, 0, 0, 0, 0];
      for (let i = 0; i < call(gl, 'getProgramParameter', program, gl.ACTIVE_UNIFORMS); i++) {
        const { name, type, size } = call(gl, 'getActiveUniform', program, i);
        if (!typeNames.has(type) || !call(gl, 'getUniformLocation', program, name)) continue;
        const [, kind, digit = 1] = /(VEC|MAT)(\d)/.exec(typeNames.get(type)) ?? [];
        if (kind === 'MAT') rowsByWidth[digit === '3' ? 3 : 4] += size * digit;
        else rowsByWidth[digit] += size;
      }
      const components = rowsByWidth.reduce((sum, rows, width) => sum + rows * width, 0);
      return Math.max(rowsByWidth[4] + rowsByWidth[3] + Math.ceil(rowsByWidth[2] / 2), Math.ceil(components / 4));
    }

    /** Links the vertex shader with an empty fragment shader, to count its uniforms alone. */
    function countAlone(gl, vertex) {
      const program = call(gl, 'createProgram');
      const fragment = call(gl, 'createShader', gl.FRAGMENT_SHADER);
      const version = /#\s*version 300 es/.exec(call(gl, 'getShaderSource', vertex))?.[0] ?? '';
      call(gl, 'shaderSource', fragment, `${version}\nvoid main() {}`);
      call(gl, 'compileShader', fragment);
      for (const shader of [vertex, fragment]) call(gl, 'attachShader', program, shader);
      call(gl, 'linkProgram', program);
      const count = countVectors(gl, program);
      call(gl, 'deleteShader', fragment);
      call(gl, 'deleteProgram', program);
      return count;
    }

    prototype.linkProgram = function (program) {
      logs.delete(program);
      call(this, 'linkProgram', program);
      if (countVectors(this, program) <= limit) return;
      const vertex = call(this, 'getAttachedShaders', program).find(
        (shader) => call(this, 'getShaderParameter', shader, this.SHADER_TYPE) === this.VERTEX_SHADER,
      );
      const count = countAlone(this, vertex);
      if (count <= limit) return;
      logs.set(program, `The vertex shader needs ${count} uniform vectors, and there are ${limit}.`);
      // A shader that did not compile fails the link.
      const source = call(this, 'getShaderSource', vertex);
      for (const text of ['?', source]) {
        call(this, 'shaderSource', vertex, text);
        call(this, 'compileShader', vertex);
        if (text !== source) call(this, 'linkProgram', program);
      }
    };
    prototype.getProgramInfoLog = function (program) {
      return logs.get(program) ?? call(this, 'getProgramInfoLog', program);
    };
    prototype.getParameter = function (name) {
      const answer = call(this, 'getParameter', name);
      if (answer && name === this.MAX_VERTEX_UNIFORM_VECTORS) return limit;
      return answer && name === this.MAX_VERTEX_UNIFORM_COMPONENTS ? 4 * limit : answer;
    };
  }
}
