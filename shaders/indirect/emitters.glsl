// Rays that are aimed at an emissive surfel. One counts only if that is the first surfel that it meets.
#include "indirect/trace.glsl"

uniform sampler2D aim_map;  // the middle of a surfel's wall in the field, and its number
uniform sampler2D aim_density_map;  // per surfel: its wall's axis times the cell's size, and its share of the aims

#define AIMS 1024

// The direction, and the surfel.
vec4 aim_at_emitter(vec3 from, float choice, vec2 inside) {
  vec4 aim = texelFetch(aim_map, ivec2(min(int(choice * float(AIMS)), AIMS - 1), 0), 0);
  vec3 axis = texelFetch(aim_density_map, surfel_texel(int(aim.w)), 0).xyz;
  vec3 target = aim.xyz + axis.yzx * (inside.x - 0.5) + axis.zxy * (inside.y - 0.5);
  return vec4(unit_or(target - from, vec3(0.0, 0.0, 1.0)), aim.w);
}

// Of those rays, per solid angle.
float aim_density(Hit hit, vec3 direction) {
  vec4 wall = texelFetch(aim_density_map, surfel_texel(max(hit.surfel, 0)), 0);
  float seen_area = abs(dot(direction, wall.xyz)) * max_of(wall.xyz);
  return hit.surfel != NO_SURFEL && wall.w > 0.0 ? wall.w * squared(hit.way) / max(seen_area, 1e-30) : 0.0;
}
