attribute vec3 position;
attribute vec3 normal;
uniform mat4 projectionMatrix;
uniform mat4 modelViewMatrix;
varying float shade;

void main() {
  shade = 0.6 + 0.4 * (modelViewMatrix * vec4(normal, 0.0)).y;
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
}
