// Blender's equirectangular layout: +X in the middle, +Z at the top.
#include "lib/common.glsl"

vec3 from_equirect(vec2 uv) {
  float latitude = (uv.y - 0.5) * PI;
  return vec3(on_circle(0.5 - uv.x) * cos(latitude), sin(latitude));
}

vec2 to_equirect(vec3 d) {
  float longitude = d.x == 0.0 && d.y == 0.0 ? 0.0 : atan(d.y, d.x);
  return vec2(0.5 - longitude / TAU, 0.5 + atan(d.z, length(d.xy) + 1e-20) / PI);
}
