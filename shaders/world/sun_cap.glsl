// Caps the world's radiance around the sun. What is cut off shines as a lamp instead.
#include "lib/common.glsl"

uniform vec4 u_sun_cone;  // direction and cosine
uniform float u_sun_ceiling;

vec3 without_sun(vec3 radiance, vec3 direction) {
  float kept = min(u_sun_ceiling / max(mean_of(radiance), 1e-30), 1.0);
  return radiance * (dot(direction, u_sun_cone.xyz) >= u_sun_cone.w ? kept : 1.0);
}
