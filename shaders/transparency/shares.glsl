// One number for a colour of light that passes. What the world shows of the rest is added by itself.
#include "lib/common.glsl"

uniform float u_clear_film;

float open_share(vec3 passed) {
  return u_clear_film > 0.0 ? mean_of(passed) : min(passed.x, min(passed.y, passed.z));
}
