#version 330 core
// Where a sample's ray meets a tube, as TubeShape finds it.

flat in vec4 start_and_gain;
flat in vec4 along_length_slope;
flat in vec4 radius_widening_tilt_shade;
flat in int is_speck;

uniform vec2 depth_range;  // The farthest z, and 1 over the range.
uniform bool with_normals;

out vec2 z_and_look;  // See kernels/draw/depth_buffer.hpp.

void main() {
  vec2 point = gl_FragCoord.xy - start_and_gain.xy;
  vec2 direction = along_length_slope.xy;
  float span = along_length_slope.z;
  float along = dot(point, direction);
  float across = point.x * direction.y - point.y * direction.x;
  vec4 tube = radius_widening_tilt_shade;
  float radius = tube.x + tube.y * clamp(along, 0, span);
  float chord = (radius - across) * (radius + across);
  float ball = clamp(along + sqrt(max(chord, 0)) * tube.z, 0, span);
  float inside = chord - (along - ball) * (along - ball);
  if (inside <= 0) discard;

  float z = start_and_gain.z + along_length_slope.w * ball + start_and_gain.w * sqrt(inside);
  vec2 normal = floor((point - ball * direction) / tube.x * 126 + 128.5);
  z_and_look = vec2(z, tube.w + (with_normals && is_speck == 0 ? dot(normal, vec2(65536, 256)) : 0));
  gl_FragDepth = (z + tube.w / 1024 - depth_range.x) * depth_range.y;  // The higher shade wins a tie.
}
