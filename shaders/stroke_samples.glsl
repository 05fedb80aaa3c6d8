#version 330 core
// A pixel's four samples, one a channel, as Capsule::sample in kernels/draw/draw_stroke.hpp makes them.
// They are blended by maximum.

uniform float radius;
uniform float opacity;

flat in vec4 line;
flat in vec3 look;
out vec4 samples;

void main() {
  vec2 span = line.zw - line.xy;
  vec4 x = gl_FragCoord.x - line.x + vec4(-0.25, -0.25, 0.25, 0.25);
  vec4 y = gl_FragCoord.y - line.y + vec4(-0.25, 0.25, -0.25, 0.25);
  vec4 along = clamp((x * span.x + y * span.y) / dot(span, span), 0.0, 1.0);
  x -= along * span.x;
  y -= along * span.y;
  vec4 coverage = clamp((radius - sqrt(x * x + y * y)) * 2 + 0.5, 0.0, 1.0) * (opacity * 127);
  vec4 shade = (look.x + along * (look.y - look.x)) * 255 + 0.5;
  samples = (floor(coverage) * 256 + clamp(floor(shade), 0.0, 255.0)) / 65535;
}
