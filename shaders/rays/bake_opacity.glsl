// What rays/cutouts.glsl reads of a shaded band of tiles.
#include "lib/transmittance.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
uniform ivec2 u_corner;
uniform float u_passes_glass;  // or else, as in Cycles, light gets through glass only by being refracted
out vec4 out_passing;

void main() {
  Transmittance t = unpack_transmittance(imageLoad(transmittance_map, ivec2(gl_FragCoord.xy) - u_corner));
  t.transmitted *= u_passes_glass;
  vec3 light = t.clear + t.transmitted;
  out_passing = vec4(light, clamp01(refractivity_of(t)));
}
