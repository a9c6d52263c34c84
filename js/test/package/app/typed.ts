import { convert } from 'glsl-multiview';
import 'glsl-multiview/auto';
import { type Converted, createWebGL1, loadConverter } from 'glsl-multiview/browser';
import { createMultiview } from 'glsl-multiview/runtime';
import multiview from 'glsl-multiview/vite';

import * as fragment from './shaders/half.frag';
import source, { manifest } from './shaders/half.vert';

declare const gl: WebGL2RenderingContext;

createMultiview(gl).createProgram({ source, manifest }, fragment);
multiview({ include: ['src/**'], views: 2, defines: { FOG: true } });
export const text: string = (await convert(source, { stage: 'vertex' })).text;

const converter = await loadConverter();
const program = converter.convertProgram(source, source, { perView: 'eye' });
createMultiview(gl).createProgram(program.vertex, program.fragment);
export const alone: Converted = converter.convert(source, { stage: 'vertex' });
export const webgl1: WebGLRenderingContext = createWebGL1(gl, () => converter);

export const isOnePass: boolean = window.glslMultiview?.way === 'one-pass';

// @ts-expect-error There are two ways.
glslMultiview!.force = 'three-pass';
// @ts-expect-error A refused shader has no text.
export const converted: string = alone.source;
// @ts-expect-error There are four views at most.
multiview({ views: 5 });
// @ts-expect-error A shader is text.
export const wrong: number = fragment.default;
// @ts-expect-error An entry has no such field.
manifest.uniforms;
