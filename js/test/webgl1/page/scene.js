// What the engines' scenes share. Each scene's function draws, and gives the canvas that it drew on.
import { watchLinks } from './draw.js';

export const SIZE = 128;

export function checker() {
  const canvas = Object.assign(document.createElement('canvas'), { width: 32, height: 32 });
  const context = canvas.getContext('2d');
  for (let cell = 0; cell < 16; cell++) {
    context.fillStyle = `hsl(${cell * 67} 70% ${(cell + (cell >> 2)) % 2 ? 70 : 40}%)`;
    context.fillRect((cell % 4) * 8, (cell >> 2) * 8, 8, 8);
  }
  return canvas;
}

export async function runScene(url) {
  const versions = watchLinks();
  const { default: draw } = await import(url);
  const blank = Object.assign(document.createElement('canvas'), { width: SIZE, height: SIZE });
  const canvas = await draw(document.body.appendChild(blank));
  const copy = new OffscreenCanvas(SIZE, SIZE).getContext('2d');
  copy.drawImage(canvas, 0, 0);
  const gl = canvas.getContext('webgl');
  return { pixels: [...copy.getImageData(0, 0, SIZE, SIZE).data], error: gl.getError(), versions };
}
