// Glass splits a path in two, and the path takes the brighter way. With BRANCHES each pixel keeps one of the
// others, which stands for all of them: a reservoir sample (Chao 1982).
#include "specular/scattering.glsl"

uniform float u_faintest_branch;  // a fainter one is taken to see what the path does

// The share of a branch that is left for a path of its own.
float share_left(float weight) {
  return smoothstep(0.5, 1.5, weight / u_faintest_branch);
}

struct Reservoir {
  Path branch;
  float choice;
};

#ifdef BRANCHES
uniform usampler2D branch_ray_map;
uniform usampler2D branch_path_map;
uniform float u_has_branches;
out uvec4 out_branch_ray;
out uvec4 out_branch_path;
#endif

Reservoir own_reservoir() {
  Reservoir r;
  r.branch = no_path();
  r.choice = 0.0;
#ifdef BRANCHES
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  r.branch = unpack_path(texelFetch(branch_ray_map, pixel, 0) * uint(u_has_branches), texelFetch(branch_path_map, pixel, 0) * uint(u_has_branches));
  // The four pixels of a square choose evenly, and the denoiser takes their mean.
  ivec2 corner = (pixel + u_frame_offset) & 1;
  r.choice = fract(0.5 * float(corner.x ^ corner.y) + 0.25 * float(corner.y) + u_sequence.z);
#endif
  return r;
}

void add_branch(inout Reservoir r, Path branch) {
#ifdef BRANCHES
  float share = weight_of(branch) / max(weight_of(r.branch) + weight_of(branch), 1e-20);
  bool takes = r.choice < share;
  if (takes) {
    r.branch = branch;
  }
  r.branch.throughput /= max(takes ? share : 1.0 - share, 1e-6);
  r.choice = min(takes ? r.choice / share : (r.choice - share) / max(1.0 - share, 1e-6), 0.9999);
#endif
}

void write_reservoir(Reservoir r) {
#ifdef BRANCHES
  pack_path(r.branch, out_branch_ray, out_branch_path);
#endif
}
