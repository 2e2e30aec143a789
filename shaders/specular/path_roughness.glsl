// Notes how widely each pixel's path has been scattered, which tells the denoiser how far to blur. After the first
// round only glass counts: a rough reflection in a mirror adds to a sharp picture, which must stay sharp.
#include "rays/path_maps.glsl"

uniform float u_is_first;
out float out_roughness;

// A fainter path has met something opaque too, such as a printed label.
#define FAINTEST_BLURRED 0.25

void main() {
  Path path = path_at(ivec2(gl_FragCoord.xy));
  if (u_is_first == 0.0 && ((path.marks & SEES_LAMPS) == 0 || max_of(path.throughput) < FAINTEST_BLURRED)) {
    discard;
  }
  out_roughness = path.roughness;
}
