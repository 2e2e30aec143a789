// The unfiltered environment, as one octahedral tile.
#include "lib/equirect.glsl"
#include "lib/octahedral.glsl"

uniform sampler2D radiance_map;
uniform vec2 u_tile;  // its left edge, and the steps across it
out vec4 out_radiance;

void main() {
  vec3 total = vec3(0.0);
  for (int i = 0; i < 4; i++) {
    vec2 texel = floor(gl_FragCoord.xy) - vec2(u_tile.x, 0.0) + vec2(i & 1, i >> 1) * 0.5 - 0.25;
    vec3 direction = from_octahedron(clamp(texel / u_tile.y * 2.0 - 1.0, -1.0, 1.0));
    total += textureLod(radiance_map, to_equirect(direction), 0.0).rgb;
  }
  out_radiance = vec4(total / 4.0, 1.0);
}
