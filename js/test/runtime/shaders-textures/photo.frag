precision mediump float;

uniform sampler2D photo; // multiview: per-view
uniform sampler2D layers[2]; // multiview: per-view
uniform sampler2D plain;

void main() {
  vec2 at = vec2(1.25, 0.5);
  gl_FragColor = vec4(texture2D(photo, at).r, texture2D(layers[1], at).r, texture2D(plain, at).r, 1.0);
}
