// Types for imports of shader files. Add "glsl-multiview/client" to `types` in tsconfig.json.

declare module '*.glsl' {
  /** The GLSL ES 3.00 text, with its includes inlined. */
  const source: string;
  export default source;
  /** The shader's entry in the manifest, which the runtime takes. A file with no `main` has none, and gives null. */
  export const manifest: import('glsl-multiview').Entry;
  /** The file's path from the build's working folder, for messages. */
  export const name: string;
}

declare module '*.vert' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.frag' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.vs' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.fs' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.vsh' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.fsh' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.vertex' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.fragment' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.vshader' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.fshader' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.glslv' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.glslf' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*.essl' {
  export { default, manifest, name } from '*.glsl';
}

declare module '*?multiview' {
  /** The manifest entry of each shader inside the file, by its key. */
  const entries: Record<string, import('glsl-multiview').Entry>;
  export default entries;
}
