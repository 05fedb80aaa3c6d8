#version 330 core
// Six vertices make a box around each stroke. Strokes are read straight from the buffer that the
// passes wrote, two texels each: see Stroke in kernels/draw/stroke.hpp. Row 0 is the top of the picture.

uniform samplerBuffer strokes;
uniform vec2 size;
uniform float radius;

flat out vec4 line;
flat out vec3 look;  // The shade at each end, and the ink.

const vec2 corners[6] =
    vec2[](vec2(-1, -1), vec2(1, -1), vec2(1, 1), vec2(-1, -1), vec2(1, 1), vec2(-1, 1));

void main() {
  int stroke = gl_VertexID / 6;
  line = texelFetch(strokes, 2 * stroke);
  look = texelFetch(strokes, 2 * stroke + 1).xyz;

  vec2 corner = corners[gl_VertexID - 6 * stroke];
  vec2 along = normalize(line.zw - line.xy) * (radius + 0.65);
  vec2 end = corner.x < 0 ? line.xy : line.zw;
  vec2 position = end + corner.x * along + corner.y * vec2(-along.y, along.x);
  gl_Position = vec4(position / size * 2 - 1, 0, 1);
}
