// The taps that spread light under a surface. Each ring is wider than the last by one factor, so that a red
// profile and a much shorter blue one both get their share. A ring has two taps, opposite each other.
#include "lobes/subsurface.glsl"

#define RINGS 14
#define PROFILE_REACH 10.0  // in diffusion lengths

struct Rings {
  vec3 lengths;  // of the profiles
  float first;  // the radius that the middle pixel stands for
  float growth;
  int count;
};

// `pixel` is the width of one on the surface, and `reach` is in pixels.
Rings rings_for(Material material, float pixel, float reach) {
  Rings rings;
  rings.lengths = diffusion_length(mean_free_path(material.records), material.diffuse);
  float last = min(PROFILE_REACH * max_of(rings.lengths), reach * pixel);
  rings.first = max(0.5 * pixel, min(-0.1 * max_of(-rings.lengths), 0.02 * last));
  rings.count = subsurface_share(material.records) > 0.0 && last > rings.first ? turns_within(3.0 * log2(last / rings.first) + 1.0, RINGS) : 0;
  rings.growth = pow(max(last / rings.first, 1.0), 1.0 / float(max(rings.count, 1)));
  return rings;
}

vec3 middle_weight(Rings rings) {
  return 1.0 - diffused_beyond(rings.first, rings.lengths) + 1e-6;
}

// Of a tap at `radius` in the picture's plane, in the ring that starts at `inner`, and `range` away in space.
vec3 tap_weight(Rings rings, float inner, float radius, float range) {
  vec3 ring = diffused_beyond(inner, rings.lengths) - diffused_beyond(inner * rings.growth, rings.lengths);
  return 0.5 * ring * exp(-max(range - radius, 0.0) / (2.0 * rings.lengths));
}
