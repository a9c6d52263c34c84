precision highp float;

uniform vec3 cameraPosition;
uniform vec3 color;
uniform mat4 shadowMatrix;
uniform sampler2D shadowMap;

varying vec3 worldPosition;
varying vec3 worldNormal;

// The sun is straight overhead.
const vec3 TO_SUN = vec3(0.0, 1.0, 0.0);

float sunlight() {
  vec3 fromSun = (shadowMatrix * vec4(worldPosition, 1.0)).xyz * 0.5 + 0.5;
  return step(fromSun.z - 0.01, texture2D(shadowMap, fromSun.xy).r);
}

void main() {
  vec3 n = normalize(worldNormal);
  // The highlight is in another place for each eye.
  vec3 toEye = normalize(cameraPosition - worldPosition);
  float highlight = pow(max(dot(n, normalize(toEye + vec3(0.0, 0.3, 1.0))), 0.0), 60.0);
  float light = 0.5 + 0.12 * n.x + 0.2 * n.z + 0.45 * max(dot(n, TO_SUN), 0.0) * sunlight();
  gl_FragColor = vec4(color * light + 0.35 * highlight, 1.0);
}
