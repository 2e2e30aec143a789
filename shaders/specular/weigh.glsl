// How much of its pixel each path makes up.
#include "rays/path_maps.glsl"

out float out_weight;

void main() {
  out_weight = weight_of(path_at(ivec2(gl_FragCoord.xy)));
}
