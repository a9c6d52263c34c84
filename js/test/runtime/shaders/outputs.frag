#extension GL_EXT_draw_buffers : require
precision highp float;

uniform vec3 cameraPosition;

void main() {
  gl_FragData[0] = vec4(step(0.0, cameraPosition.x), 0.0, 0.0, 1.0);
  gl_FragData[1] = vec4(0.0, step(cameraPosition.x, 0.0), 1.0, 1.0);
}
