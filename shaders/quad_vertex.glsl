#version 330 core
// A triangle strip over a rectangle of the target.

uniform vec4 corners;  // In clip space: where `place` is (0, 0), and where it is (1, 1).

out vec2 place;

void main() {
  place = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  gl_Position = vec4(mix(corners.xy, corners.zw, place), 0, 1);
}
