attribute vec3 position;
attribute vec3 normal;

uniform mat4 projectionMatrix;
uniform mat4 viewMatrix;
uniform mat4 modelMatrix;
uniform vec3 size;

varying vec3 worldPosition;
varying vec3 worldNormal;

void main() {
  vec4 world = modelMatrix * vec4(position * size, 1.0);
  worldPosition = world.xyz;
  worldNormal = (modelMatrix * vec4(normal, 0.0)).xyz;
  gl_Position = projectionMatrix * viewMatrix * world;
}
