#version 330 core
// A pixel's share of a stroke's ink, as Capsule::ink_share in kernels/draw/draw_stroke.hpp gives it.
// Shares are added.

uniform float radius;

flat in vec4 line;
flat in vec3 look;
out vec4 ink;

void main() {
  float reach = radius + 0.5;
  float extent = distance(line.xy, line.zw);
  vec2 heading = (line.zw - line.xy) / extent;
  vec2 point = gl_FragCoord.xy - line.xy;
  float along = dot(point, heading);
  float across = abs(point.x * heading.y - point.y * heading.x);
  float overlap = smoothstep(-reach, reach, along) - smoothstep(-reach, reach, along - extent);
  ink = vec4(look.z * exp2(60.0) * overlap / extent * clamp(reach - across, 0.0, 1.0) / (2 * radius));
}
