// The GGX microfacet model. Walter et al. 2007, with the height-correlated masking of Heitz 2014.
#include "lib/common.glsl"

// Masking and shadowing over 4 cos_view cos_light.
float ggx_visibility(float cos_view, float cos_light, float alpha_squared) {
  float view = cos_light * sqrt(alpha_squared + (1.0 - alpha_squared) * squared(cos_view));
  float light = cos_view * sqrt(alpha_squared + (1.0 - alpha_squared) * squared(cos_light));
  return 0.5 / max(view + light, 1e-8);
}

float schlick_weight(float cosine) {
  float away = clamp01(1.0 - cosine);
  return squared(squared(away)) * away;
}
