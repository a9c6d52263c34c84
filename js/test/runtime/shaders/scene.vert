// `centroid`, `smooth` and `texture` cannot keep their names in ES 3.00.
attribute vec3 position;
attribute float centroid;

uniform mat4 projectionMatrix;
uniform mat4 modelViewMatrix;
uniform mat4 modelMatrix;
uniform vec3 cameraPosition;
uniform vec2 nudges[3];

varying vec3 world;
varying float shade;

void main() {
  world = (modelMatrix * vec4(position, 1.0)).xyz;
  shade = centroid + 0.05 * distance(world, cameraPosition);
  gl_Position = projectionMatrix * modelViewMatrix * vec4(position.xy + nudges[0] + nudges[1] + nudges[2], position.z, 1.0);
}
