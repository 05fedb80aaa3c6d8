#version 330 core
// One instance for each triangle of a polygon.

layout(location = 0) in vec4 a_and_colour;
layout(location = 1) in vec3 b;
layout(location = 2) in vec3 c;

uniform mat3 axes;    // See kernels::Lens.
uniform vec3 center;  // Of the batch, in the lens's frame.
uniform float per_distance;
uniform vec2 size;  // In samples.
uniform float shade;  // Unless 0, it takes the place of the colour.

out float z;
flat out vec3 normal_and_shade;

vec3 project(vec3 point) {
  vec3 seen = axes * point + center;
  return seen / max(1 - seen.z * per_distance, 1e-3);
}

void main() {
  vec3 a = a_and_colour.xyz;
  vec3 corners[3] = vec3[](project(a), project(b), project(c));
  float side = cross(corners[1] - corners[0], corners[2] - corners[0]).z < 0 ? -1 : 1;
  vec3 normal = side * normalize(cross(axes * (b - a), axes * (c - a)));
  normal_and_shade = vec3(floor(normal.xy * 126 + 128.5), shade > 0 ? shade : a_and_colour.w);
  z = corners[gl_VertexID].z;
  gl_Position = vec4(corners[gl_VertexID].xy / size * 2, 0, 1);
}
