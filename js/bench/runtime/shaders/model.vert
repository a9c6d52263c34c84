attribute vec3 position;
attribute vec3 normal;
uniform mat4 projectionMatrix;
uniform mat4 viewMatrix;
uniform mat4 modelMatrix;
varying float shade;

void main() {
  shade = 0.6 + 0.4 * (modelMatrix * vec4(normal, 0.0)).y;
  gl_Position = projectionMatrix * viewMatrix * modelMatrix * vec4(position, 1.0);
}
