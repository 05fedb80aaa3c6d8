#version 330 core
// What of the sun and the sky reaches a pixel, as Expose in kernels/draw/light.hpp.

uniform sampler2D fronts;
uniform sampler2D taps;  // A row for each pattern: 8 of (x, y, normal x, normal y), and 4 for shadows.
uniform sampler2D shadow_map;
uniform bool has_shadows;
uniform vec2 pattern;
uniform float per_distance;
uniform mat3 to_sun;
uniform vec3 sun_offset;
uniform float shadow_reach;

out vec4 exposure;  // The sun, the normal's x and y, and the sky.

const float kEmpty = -1e14;

float front_at(ivec2 pixel) {
  return texelFetch(fronts, clamp(pixel, ivec2(0), textureSize(fronts, 0) - 1), 0).x;
}

float sunshine(float z, vec2 normal_bytes, int row) {
  vec3 projected = vec3(3 * gl_FragCoord.xy - 1.5 * vec2(textureSize(fronts, 0)), z);
  vec3 point = to_sun * (projected / (1 + z * per_distance)) + sun_offset;
  float trust = clamp((1 - length(point) / shadow_reach) * 4, 0, 1);
  float guess = clamp(0.5 + dot(point, normalize(to_sun[2])) / shadow_reach, 0.15, 0.85);

  vec2 normal = (normal_bytes - 128) / 126;
  vec3 outward = normalize(to_sun * vec3(normal, sqrt(max(1 - dot(normal, normal), 0))));
  vec3 from = point + outward * (outward.z < 0 ? -2 : 2);
  ivec2 size = textureSize(shadow_map, 0);
  float lit = 0;
  for (int i = 0; i < 4; ++i) {
    vec2 place = from.xy + texelFetch(taps, ivec2(8 + i, row), 0).xy + vec2(size) / 2;
    float caster = texelFetch(shadow_map, ivec2(clamp(place, vec2(0), vec2(size - 1))), 0).x;
    lit += clamp(1 - (caster - from.z - 2) / 4, 0, 1);
  }
  return mix(guess, lit / 4, trust);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec2 own = texelFetch(fronts, pixel, 0).xy;
  exposure = vec4(0);
  if (own.x < kEmpty) return;
  ivec2 place = (pixel + ivec2(pattern)) % 4;
  int row = 4 * place.y + place.x;
  float range = 12 * length(texelFetch(taps, ivec2(7, row), 0).xy);
  float hidden = 0;
  vec2 toward = vec2(0);
  for (int i = 0; i < 8; ++i) {
    vec4 tap = texelFetch(taps, ivec2(i, row), 0);
    vec2 rises = vec2(front_at(pixel + ivec2(tap.xy)), front_at(pixel - ivec2(tap.xy))) - own.x;
    vec2 sines = (0.4 + 0.6 * range / (range + abs(rises))) * rises *
                 inversesqrt(rises * rises + 9 * dot(tap.xy, tap.xy));
    hidden += max(sines.x + sines.y, -150.0 / 1024);
    toward += (sines.y - sines.x) * tap.zw;
  }
  vec2 around = floor(toward / max(length(toward), 1) * 126 + 128.5);
  int look = int(own.y);
  vec2 normal = look >= 256 ? vec2(look >> 16, look >> 8 & 255) : around;
  exposure = vec4(has_shadows ? sunshine(own.x, normal, row) : 1, around / 255,
                  has_shadows ? 1 - hidden * 1.1 / 8 : 1);
}
