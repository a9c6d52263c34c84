precision mediump float;
uniform vec3 cameraPosition;
#include "blue.glsl"

void main() {
  gl_FragColor = vec4(cameraPosition.xy, blue(), 1.0);
}
