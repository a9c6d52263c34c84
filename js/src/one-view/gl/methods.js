// What is done with each method of WebGL2, so that a gap shows. Nothing imports it: js/test/auto/methods.test.js holds
// it against the browser's own list, and against the hooks.

/**
 * `followed` and `two passes` have a hook. `harmless` needs none.
 * @type {[treatment: 'followed' | 'two passes' | 'harmless', why: string, names: RegExp][]}
 */
export const METHODS = [
  [
    'followed',
    'Each draw is recorded, made for both eyes or dropped',
    /^draw(Arrays|Elements)(Instanced)?$|^drawRangeElements$/,
  ],
  ['followed', 'Each eye must be cleared alike', /^clear(Buffer(fi|fv|iv|uiv)|Color|Depth|Stencil)?$/],
  [
    'followed',
    "A twin needs its program's texts and values",
    /^(createShader|compileShader|linkProgram|useProgram|deleteProgram|uniformBlockBinding)$|^uniform(\d(f|i|ui)v?|Matrix\d(x\d)?fv)$/,
  ],
  [
    'followed',
    'The app is told of its own objects, and not of ours',
    /^(getParameter|getProgramParameter|getUniform|getUniformLocation|getFramebufferAttachmentParameter|checkFramebufferStatus)$/,
  ],
  ['followed', 'Extensions have draws and state of their own', /^getExtension$/],
  [
    'followed',
    'Fixed state',
    /^(blend(Color|Equation|Func)(Separate)?|stencil(Func|Op|Mask)(Separate)?|colorMask|cullFace|depth(Func|Mask|Range)|frontFace|hint|lineWidth|polygonOffset|sampleCoverage|scissor|viewport)$/,
  ],
  [
    'followed',
    'Vertices and uniform blocks',
    /^(createBuffer|bindBuffer(Base|Range)?|buffer(Sub)?Data|copyBufferSubData|(bind|delete)VertexArray|(en|dis)ableVertexAttribArray)$|^vertexAttrib(I?Pointer|Divisor|[1-4]fv?|I4u?iv?)$/,
  ],
  [
    'followed',
    'Textures and samplers',
    /^(activeTexture|bindTexture|deleteTexture|bindSampler|(tex|sampler)Parameter[fi]|pixelStorei|generateMipmap|(compressedT|t)ex(Sub)?Image[23]D)$/,
  ],
  [
    'followed',
    'Which framebuffer leads to the layer, and its format',
    /^((bind|delete)Framebuffer|framebuffer(Texture2D|TextureLayer|Renderbuffer)|renderbufferStorage(Multisample)?|drawBuffers|invalidate(Sub)?Framebuffer)$/,
  ],
  ['followed', 'Its draws take one view', /^(begin|end)TransformFeedback$/],
  ['followed', 'They may end a pass on a tiled GPU', /^(flush|finish|fenceSync)$/],
  [
    'two passes',
    'If they read the layer, or write a picture to it',
    /^(readPixels|blitFramebuffer|copyTex(Image2D|SubImage[23]D))$/,
  ],
  ['two passes', 'If the layer is drawn into meanwhile', /^(begin|end)Query$/],
  ['harmless', 'A probe asks `isEnabled` at each draw', /^(en|dis)able$/],
  [
    'harmless',
    'Read from the program when it is linked',
    /^(shaderSource|(at|de)tachShader|bindAttribLocation|transformFeedbackVaryings|validateProgram)$/,
  ],
  [
    'harmless',
    'Its content comes by other calls',
    /^(texStorage[23]D|create(Framebuffer|Program|Query|Renderbuffer|Sampler|Texture|TransformFeedback|VertexArray))$/,
  ],
  [
    'harmless',
    'What a draw then reads is the same for both eyes',
    /^delete(Buffer|Query|Renderbuffer|Sampler|Shader|Sync|TransformFeedback)$/,
  ],
  [
    'harmless',
    'It matters only to calls that are followed',
    /^(bindRenderbuffer|readBuffer|(bind|pause|resume)TransformFeedback)$/,
  ],
  [
    'harmless',
    'It changes nothing that a draw into the layer reads',
    /^(is[A-Z]\w+|(clientW|w)aitSync|makeXRCompatible|drawingBufferStorage)$/,
  ],
  [
    'harmless',
    'A question about an object that is the same in one pass',
    /^get(Active\w+|AttachedShaders|AttribLocation|Buffer(Parameter|SubData)|ContextAttributes|Error|FragDataLocation|IndexedParameter|InternalformatParameter|ProgramInfoLog|Query(Parameter)?|RenderbufferParameter|SamplerParameter|Shader\w+|SupportedExtensions|SyncParameter|TexParameter|TransformFeedbackVarying|Uniform(BlockIndex|Indices)|VertexAttrib(Offset)?)$/,
  ],
];
