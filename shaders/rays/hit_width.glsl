// The depth map of hits: how wide each ray is there.
#include "rays/path_maps.glsl"

out float out_depth;

void main() {
  out_depth = max(path_at(ivec2(gl_FragCoord.xy)).width, 1e-20);
}
