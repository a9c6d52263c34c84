// Exactly 256 uniform vectors.
uniform mat4 projectionMatrix;
uniform mat4 modelViewMatrix;
uniform mat4 bones[60];
uniform vec4 eyeTints[8];

attribute float bone;

varying vec4 tint;

void main() {
  tint = eyeTints[int(bone)];
  gl_Position = projectionMatrix * modelViewMatrix * bones[int(bone)] * vec4(0.0, 0.0, -1.0, 1.0);
  gl_PointSize = 200.0;
}
