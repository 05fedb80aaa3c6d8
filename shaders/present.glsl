#version 330 core
// A finished picture in the window. A transparent background shows as white.

uniform sampler2D picture;

in vec2 place;
out vec4 colour;

void main() {
  vec4 texel = texture(picture, place);
  colour = vec4(mix(vec3(1), texel.rgb, texel.a), 1);
}
