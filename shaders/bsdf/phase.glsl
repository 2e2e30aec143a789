// How fog scatters. Henyey and Greenstein 1941.
#include "lib/common.glsl"

// Also its pdf. `cosine` is that between the light's way before and after.
float henyey_greenstein(float cosine, float anisotropy) {
  float spread = max(1.0 + squared(anisotropy) - 2.0 * anisotropy * cosine, 1e-6);
  return (1.0 - squared(anisotropy)) / (4.0 * PI * spread * sqrt(spread));
}

// The usual inverse is multiplied out, so that it holds at an anisotropy of 0 too.
vec3 sample_phase(vec3 forward, float anisotropy, vec2 random) {
  float even = 2.0 * random.x - 1.0;
  float shifted = (even + anisotropy) / (1.0 + anisotropy * even);
  float cosine = shifted + 0.5 * anisotropy * (1.0 - squared(shifted));
  return in_cone(forward, 1.0 - cosine, vec2(1.0, random.y));
}
