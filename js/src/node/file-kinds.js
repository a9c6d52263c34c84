/** Files that may have shaders inside them. */
export const HOST_FILE = /\.([cm]?[jt]s|[jt]sx|html?|vue|svelte)$/i;

/** Files that are taken for shaders unasked. */
export const SHADER_FILE = /\.(glsl[vf]?|essl|vert(ex)?|frag(ment)?|[vf]s(h|hader)?)$/i;
