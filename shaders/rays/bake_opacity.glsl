// What rays/cutouts.glsl reads of a shaded band of tiles.
#include "lib/transmittance.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
uniform ivec2 u_corner;
out vec4 out_passing;

void main() {
  Transmittance t = unpack_transmittance(imageLoad(transmittance_map, ivec2(gl_FragCoord.xy) - u_corner));
  vec3 light = t.clear + t.transmitted;
  out_passing = vec4(light, clamp01(refractivity_of(t)));
}
