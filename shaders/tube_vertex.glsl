#version 330 core
// A quad around each kept segment. See kernels/draw/kept_segments.hpp and kernels/draw/shapes.hpp.

layout(location = 0) in vec4 from_and_width;
layout(location = 1) in vec3 to;
layout(location = 2) in uint bits;

uniform mat3 axes;    // See kernels::Lens.
uniform vec3 center;  // Of the batch, in the lens's frame.
uniform float per_distance;
uniform vec2 size;  // In samples.
uniform vec3 radii;  // For a width of one step, of the pen, and the least.
uniform vec4 rule;   // The shade of the run's start, and for each segment, depth and colour.

flat out vec4 start_and_gain;
flat out vec4 along_length_slope;
flat out vec4 radius_widening_tilt_shade;
flat out int is_speck;

// The projected point, and its gain.
vec4 project(vec3 point) {
  vec3 seen = axes * point + center;
  float gain = 1 / max(1 - seen.z * per_distance, 1e-3);
  return vec4(seen * gain + vec3(size / 2, 0), gain);
}

void main() {
  vec4 first = project(from_and_width.xyz);
  vec4 second = project(to);
  vec4 start = first.z < second.z ? second : first;
  vec4 end = first.z < second.z ? first : second;
  float width = from_and_width.w;
  float own_radius = width < 0 ? -width * radii.y : width * radii.x;
  float radius = max(own_radius * start.w, radii.z);
  float end_radius = max(own_radius * end.w, radii.z);

  vec3 span = end.xyz - start.xyz;
  if (abs(span.x) + abs(span.y) < 1e-3) span.x += 2e-3;
  float flat_length = length(span.xy);
  vec2 along = span.xy / flat_length;
  float shade = dot(rule, vec4(1, bits & 4095u, bits >> 17, bits >> 12 & 31u));
  start_and_gain = start;
  along_length_slope = vec4(along, flat_length, span.z / flat_length);
  radius_widening_tilt_shade = vec4(radius, (end_radius - radius) / flat_length,
                                    span.z / length(vec2(flat_length * start.w, span.z)),
                                    clamp(floor(shade * 255 + 0.5), 0, 255));
  is_speck = int(radius < 3 && length(span) < 6);

  float forward = (gl_VertexID & 1) == 0 ? -radius : flat_length + radius;
  float sideways = (gl_VertexID & 2) == 0 ? -radius : radius;
  vec2 corner = start.xy + along * forward + vec2(-along.y, along.x) * sideways;
  gl_Position = vec4(corner / size * 2 - 1, 0, 1);
}
