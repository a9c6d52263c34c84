precision mediump float;
uniform sampler2D image;
uniform vec4 tint;
varying float shade;

void main() {
  gl_FragColor = texture2D(image, vec2(0.5)) * tint * vec4(vec3(shade), 1.0);
}
