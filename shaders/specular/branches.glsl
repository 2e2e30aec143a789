// Glass splits a path in two. Each pixel keeps one branch waiting, which stands for all that it has left behind:
// a reservoir sample (Chao 1982).
#include "specular/scattering.glsl"

uniform usampler2D waiting_ray_map;
uniform usampler2D waiting_path_map;
uniform float u_has_waiting;

Path waiting_path() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path path = no_path();
  if (u_has_waiting > 0.0) {
    path = unpack_path(texelFetch(waiting_ray_map, pixel, 0), texelFetch(waiting_path_map, pixel, 0));
  }
  return path;
}

// All the pixels of a sample choose alike, so that the choice makes faint images rather than grain.
float branch_choice() {
  return u_sequence.z;
}

void add_branch(inout Path waiting, Path branch, inout float choice) {
  float total = weight_of(waiting) + weight_of(branch);
  float share = weight_of(branch) / max(total, 1e-20);
  bool takes = choice < share;
  if (takes) {
    waiting = branch;
  }
  waiting.throughput /= max(takes ? share : 1.0 - share, 1e-6);
  choice = min(takes ? choice / share : (choice - share) / max(1.0 - share, 1e-6), 0.9999);
}
