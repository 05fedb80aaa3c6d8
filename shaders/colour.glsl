#version 330 core
// From samples to colours, as src/picture/colouring.cpp does it. Long strokes were drawn by
// OpenGL, and short ones by the passes.

uniform sampler2D long_samples;
uniform sampler2D short_samples;
uniform sampler2D long_ink;
uniform usampler2D short_ink;  // The halves of 64-bit sums.
uniform sampler2D palette;
uniform vec4 background;
uniform vec2 ends;  // The values at the two ends of the palette.
uniform int colour_mode;  // As in lsys::ColourMode.
// If not 0, every such pixel yields its value and coverage instead, for choosing `ends`.
uniform int survey_stride;

out vec4 colour;

const int kFlat = 0;
const int kDensity = 3;

vec3 colour_of(float value) {
  float share = clamp((value - ends.x) / (ends.y - ends.x), 0.0, 1.0);
  return texelFetch(palette, ivec2(share * 255 + 0.5, 0), 0).rgb;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) * max(survey_stride, 1);
  vec4 samples = max(texelFetch(long_samples, pixel, 0), texelFetch(short_samples, pixel, 0));
  samples = floor(samples * 65535 + 0.5);
  vec4 weights = floor(samples / 256);
  vec4 values = samples - weights * 256;
  float total = max(dot(weights, vec4(1)), 1e-6);
  float coverage = total / 508;

  if (colour_mode == kDensity) {
    vec2 halves = vec2(texelFetch(short_ink, pixel, 0).xy);
    float ink = texelFetch(long_ink, pixel, 0).x + halves.x + halves.y * exp2(32.0);
    values = vec4(log2(1 + ink / max(coverage, 1e-3)));
  }
  if (survey_stride != 0) {
    colour = vec4(dot(values, weights) / total, total, 0, 0);
    return;
  }
  vec3 line = colour_of(values.x);
  if (colour_mode != kFlat && colour_mode != kDensity) {
    line = (line * weights.x + colour_of(values.y) * weights.y + colour_of(values.z) * weights.z +
            colour_of(values.w) * weights.w) / total;
  }
  colour = background.a < 1 ? vec4(line, coverage) : vec4(mix(background.rgb, line, coverage), 1);
}
