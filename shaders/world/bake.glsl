// The light of the world's tree, as an equirectangular map. Enough sub-samples reach every texel of a
// larger image, so that a tiny sun keeps its energy.
#include "lib/equirect.glsl"
#include "lib/world.glsl"

uniform vec2 u_map_size;
uniform int u_subsamples;
out vec4 out_radiance;

void main() {
  vec3 total = vec3(0.0);
  int i = 0;
  do {
    vec2 inside = (vec2(i % u_subsamples, i / u_subsamples) + 0.5) / float(u_subsamples);
    total += world_radiance(from_equirect((floor(gl_FragCoord.xy) + inside) / u_map_size), DIFFUSE_RAY);
  } while (++i < u_subsamples * u_subsamples);
  out_radiance = vec4(total / float(u_subsamples * u_subsamples), 1.0);
}
