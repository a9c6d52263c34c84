// `glsl-multiview capture` runs this in each page, frame and worker, before any script of theirs.
// src/cli/commands/capture/watch.rs is the other end.

(() => {
  const { stringify } = JSON;
  const scope = /** @type {{ glslMultiviewCapture?: (json: string) => void }} */ (globalThis);
  /** @type {WeakMap<WebGLShader, string>} A link takes the text that was compiled, whatever was set since. */
  const compiled = new WeakMap();

  for (const context of [globalThis.WebGLRenderingContext, globalThis.WebGL2RenderingContext]) {
    // A worklet has no WebGL.
    if (context) watch(context.prototype);
  }

  /** @param {WebGLRenderingContextBase} prototype */
  function watch(prototype) {
    // Taken now, since the page may wrap them.
    const { compileShader, linkProgram, getAttachedShaders, getShaderSource, isContextLost } = prototype;
    const { getShaderParameter, getShaderInfoLog, getProgramParameter, getProgramInfoLog } = prototype;

    prototype.compileShader = function (shader) {
      compileShader.call(this, shader);
      compiled.set(shader, getShaderSource.call(this, shader) ?? '');
    };

    prototype.linkProgram = function (program) {
      linkProgram.call(this, program);
      const shaders = getAttachedShaders.call(this, program) ?? [];
      const [vertex, fragment] = [this.VERTEX_SHADER, this.FRAGMENT_SHADER].map((type) => {
        const shader = shaders.find((it) => getShaderParameter.call(this, it, this.SHADER_TYPE) === type);
        // Half of a surrogate pair has no UTF-8 form.
        return (shader && compiled.get(shader)?.replace(/\p{Surrogate}/gu, '\ufffd')) ?? '';
      });
      const fault = getProgramParameter.call(this, program, this.LINK_STATUS) ? null : explain(this, program, shaders);
      scope.glslMultiviewCapture?.(stringify({ __proto__: null, vertex, fragment, fault }));
    };

    /** @type {(gl: WebGLRenderingContextBase, program: WebGLProgram, shaders: WebGLShader[]) => string} */
    function explain(gl, program, shaders) {
      if (isContextLost.call(gl)) return 'the WebGL context was lost';
      const broken = shaders.find((shader) => !getShaderParameter.call(gl, shader, gl.COMPILE_STATUS));
      return (broken && getShaderInfoLog.call(gl, broken)) || getProgramInfoLog.call(gl, program) || '';
    }
  }
})();
