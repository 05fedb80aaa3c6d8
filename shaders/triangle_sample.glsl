#version 330 core

in float z;
flat in vec3 normal_and_shade;

uniform vec2 depth_range;  // The farthest z, and 1 over the range.
uniform bool with_normals;

out vec2 z_and_look;  // See kernels/draw/depth_buffer.hpp.

void main() {
  float shade = normal_and_shade.z;
  z_and_look = vec2(z, shade + (with_normals ? dot(normal_and_shade.xy, vec2(65536, 256)) : 0));
  gl_FragDepth = (z + shade / 1024 - depth_range.x) * depth_range.y;
}
