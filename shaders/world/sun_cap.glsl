// Caps the world's radiance around its suns. What is cut off shines as lamps instead.
#include "lib/common.glsl"

uniform vec4 u_sun_cones[MOST_HDRI_SUNS];  // direction and cosine
uniform float u_sun_ceiling;

vec3 without_sun(vec3 radiance, vec3 direction) {
  bool is_capped = false;
  for (int i = 0; i < MOST_HDRI_SUNS; i++) {
    is_capped = is_capped || dot(direction, u_sun_cones[i].xyz) >= u_sun_cones[i].w;
  }
  return radiance * (is_capped ? min(u_sun_ceiling / max(mean_of(radiance), 1e-30), 1.0) : 1.0);
}
