uniform mat4 projectionMatrix;
attribute vec2 corner;

void main() {
  gl_Position = projectionMatrix * vec4(corner, 0.0, 1.0);
}
