// Glass splits a path in two, and the path takes the brighter way. With BRANCHES each pixel keeps one of the
// others, which stands for all of them: a reservoir sample (Chao 1982). With BRANCH_WEIGHT it only adds up how
// much of the pixel they are.
#include "specular/scattering.glsl"

uniform float u_faintest_branch;  // a fainter one is taken to see what the path does
uniform float u_has_branches;  // from an earlier round

// The share of a branch that is left for a path of its own.
float share_left(float weight) {
  return smoothstep(0.5, 1.5, weight / u_faintest_branch);
}

struct Reservoir {
  Path branch;
  float weight;
  float choice;
};

#ifdef BRANCHES
uniform usampler2D branch_map0;
uniform usampler2D branch_map1;
out uvec4 out_branch_ray;
out uvec4 out_branch_path;
#endif
#ifdef BRANCH_WEIGHT
uniform sampler2D branch_map0;
out float out_branch_weight;
#endif

Reservoir own_reservoir() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Reservoir r;
  r.branch = no_path();
  r.weight = 0.0;
#ifdef BRANCHES
  if (u_has_branches > 0.0) {
    r.branch = unpack_path(texelFetch(branch_map0, pixel, 0), texelFetch(branch_map1, pixel, 0));
  }
  r.weight = weight_of(r.branch);
#endif
#ifdef BRANCH_WEIGHT
  r.weight = u_has_branches > 0.0 ? texelFetch(branch_map0, pixel, 0).x : 0.0;
#endif
  // The four pixels of a square choose evenly, and the denoiser takes their mean.
  ivec2 corner = (pixel + u_frame_offset) & 1;
  r.choice = fract(0.5 * float(corner.x ^ corner.y) + 0.25 * float(corner.y) + u_sequence.z);
  return r;
}

void add_branch(inout Reservoir r, Path branch) {
  r.weight += weight_of(branch);
#ifdef BRANCHES
  float share = weight_of(branch) / max(r.weight, 1e-20);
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
#ifdef BRANCH_WEIGHT
  out_branch_weight = r.weight;
#endif
}
