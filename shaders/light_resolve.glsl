#version 330 core
// The colour of a pixel, as ResolvePixel in kernels/draw/light.hpp.

uniform sampler2D samples;
uniform sampler2D fronts;
uniform sampler2D exposures;
uniform sampler2D palette;
uniform bool is_lit;
uniform bool has_shadows;
uniform vec3 to_sun;
uniform vec2 depth_cue;  // The z of the figure's back, and 1 over its depth.
uniform vec4 background;

out vec4 colour;

const float kEmpty = -1e14;
const float kApart = 24;

vec4 mean_exposure(float z) {
  vec4 sum = vec4(0);
  float total = 0;
  for (int i = 0; i < 16; ++i) {
    ivec2 pixel = ivec2(gl_FragCoord.xy) + ivec2(i % 4, i / 4) - 2;
    pixel = clamp(pixel, ivec2(0), textureSize(fronts, 0) - 1);
    float other = texelFetch(fronts, pixel, 0).x;
    float weight = other < kEmpty ? 0 : max(1 - abs(other - z) / kApart, 1e-3);
    sum += weight * texelFetch(exposures, pixel, 0);
    total += weight;
  }
  return sum / total;
}

vec3 lit(vec3 own, float z, int look, vec4 mean) {
  bool has_normal = look >= 256;
  vec2 across = ((has_normal ? vec2(look >> 16, look >> 8 & 255) : 255 * mean.yz) - 128) / 126;
  vec3 normal = vec3(across, sqrt(max(1 - dot(across, across), 0)));
  float facing = dot(normal, to_sun);
  float sunlight = mean.x * max(facing, has_shadows ? -0.5 * facing : 0) * (0.55 + 0.6 * mean.w);
  float sky = mean.w * mean.w * (0.19 + 0.13 * normal.z - 0.09 * normal.y) + 0.035;
  float brightness = sqrt(sunlight + sky) * (0.82 + 0.28 * (z - depth_cue.x) * depth_cue.y);
  float warmth = sunlight / (sunlight + sky) - 0.55;
  float gloss = pow(max(dot(normal, vec3(-0.277, -0.333, 0.901)), 0), 32);
  float highlight = has_normal ? 34.0 / 255 * gloss * mean.x : 0;
  return min(own * brightness * (1 + vec3(0.2, 0, -0.3) * warmth) + highlight, 1);
}

void main() {
  vec2 hits[9];
  float front = kEmpty;
  float back = -kEmpty;
  for (int i = 0; i < 9; ++i) {
    hits[i] = texelFetch(samples, 3 * ivec2(gl_FragCoord.xy) + ivec2(i % 3, i / 3), 0).xy;
    front = max(front, hits[i].x);
    if (hits[i].x > kEmpty) back = min(back, hits[i].x);
  }
  colour = background;
  if (front <= kEmpty) return;

  bool is_edge = front - back > kApart;
  vec4 of_front = is_lit ? mean_exposure(front) : vec4(0);
  vec4 of_back = is_lit && is_edge ? mean_exposure(back) : of_front;
  vec4 sum = vec4(0);
  for (int i = 0; i < 9; ++i) {
    if (hits[i].x < kEmpty) continue;
    int look = int(hits[i].y);
    vec3 own = texelFetch(palette, ivec2(look & 255, 0), 0).rgb;
    sum += vec4(is_lit ? lit(own, hits[i].x, look, hits[i].x < (front + back) / 2 ? of_back : of_front) : own, 1);
  }
  colour = background.a == 1 ? (sum + background * (9 - sum.a)) / 9 : vec4(sum.rgb / sum.a, sum.a / 9);
}
