// The depth map of hits: how wide each ray is there.
#include "rays/hit_paths.glsl"

out float out_depth;

void main() {
  out_depth = max(width_at(ivec2(gl_FragCoord.xy)), 1e-20);
}
