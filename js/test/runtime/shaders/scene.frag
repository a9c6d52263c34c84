precision highp float;

struct Light {
  vec3 color;
  float smooth;
};

uniform Light lights[2];
uniform vec3 cameraPosition;
uniform vec3 glow;
uniform sampler2D texture;
uniform bool tinted;

varying vec3 world;
varying float shade;

void main() {
  vec3 color = lights[0].color * lights[0].smooth + lights[1].color * lights[1].smooth;
  if (tinted) color *= texture2D(texture, vec2(0.5)).rgb;
  gl_FragColor = vec4(color * shade + 0.4 * abs(normalize(world - cameraPosition)) + glow, 1.0);
}
