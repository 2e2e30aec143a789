// What Cycles does against fireflies, by the scene's own settings. Both take light away.
#include "lib/common.glsl"

uniform float u_indirect_clamp;
uniform float u_filter_glossy;

// Clamp Indirect Light, as a factor.
float indirect_clamping(vec3 light) {
  return u_indirect_clamp > 0.0 ? min(u_indirect_clamp / max(mean_of(light), 1e-30), 1.0) : 1.0;
}

// Filter Glossy: the less likely a ray was, the rougher are the lobes that it meets.
float filtered_alpha(float pdf) {
  return 0.5 * sqrt(clamp01(1.0 - min(pdf, 1e6) / max(u_filter_glossy, 1e-30)));
}
