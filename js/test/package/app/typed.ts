import { convert } from 'glsl-multiview';
import { createMultiview } from 'glsl-multiview/runtime';
import multiview from 'glsl-multiview/vite';

import * as fragment from './shaders/half.frag';
import source, { manifest } from './shaders/half.vert';

declare const gl: WebGL2RenderingContext;

createMultiview(gl).createProgram({ source, manifest }, fragment);
multiview({ include: ['src/**'], views: 2, defines: { FOG: true } });
export const text: string = (await convert(source, { stage: 'vertex' })).text;

// @ts-expect-error There are four views at most.
multiview({ views: 5 });
// @ts-expect-error A shader is text.
export const wrong: number = fragment.default;
// @ts-expect-error An entry has no such field.
manifest.uniforms;
