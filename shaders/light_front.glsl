#version 330 core
// Each pixel's nearest sample, as KeepNearest in kernels/draw/light.hpp.

uniform sampler2D samples;

out vec2 z_and_look;

void main() {
  ivec2 corner = 3 * ivec2(gl_FragCoord.xy);
  z_and_look = texelFetch(samples, corner, 0).xy;
  for (int i = 1; i < 9; ++i) {
    vec2 other = texelFetch(samples, corner + ivec2(i % 3, i / 3), 0).xy;
    if (other.x > z_and_look.x) z_and_look = other;
  }
}
