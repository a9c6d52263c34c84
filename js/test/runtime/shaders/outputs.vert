attribute vec3 position;

void main() {
  gl_Position = vec4(position.xy * 8.0, 0.0, 1.0);
}
