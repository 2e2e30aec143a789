// What the line of sight keeps of the light on its way.
#include "lib/common.glsl"
#ifdef FOG
#include "lib/fog.glsl"
#endif

uniform float u_clear_film;
uniform vec3 u_medium;  // the absorption around the camera

// One number for a colour of light that passes. What the world shows of the rest is added by itself.
float open_share(vec3 passed) {
  return u_clear_film > 0.0 ? mean_of(passed) : min(passed.x, min(passed.y, passed.z));
}

// With the light that fog adds on the way.
vec3 medium_transmittance(vec3 offset, out vec3 light) {
  vec3 left = exp(-min(u_medium * length(offset), 80.0));
  light = vec3(0.0);
#ifdef FOG
  pass_fog(offset, left, light);
#endif
  return left;
}
