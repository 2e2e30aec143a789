#include "nodes/point.glsl"

// The frame is Mikkelsen's, in object space, on the surface's front.
vec3 tangent_space_normal(ShadingPoint point, vec4 tangent, vec3 bend, float strength) {
  float side = 1.0 - 2.0 * point.backfacing;
  vec3 normal = normal_to_object(point.normal * side);
  bend = vec3(bend.xy * strength, mix(1.0, bend.z, clamp01(strength)));
  vec3 bent = bend.x * tangent.xyz + bend.y * tangent.w * cross(normal, tangent.xyz) + bend.z * normal;
  return tangent.w != 0.0 ? unit_or(normal_to_world(bent) * side, point.normal) : point.normal;
}

vec3 replaced_normal(ShadingPoint point, vec3 normal, float strength) {
  normal = unit_or(normal * (1.0 - 2.0 * point.backfacing), point.normal);
  return unit_or(mix(point.normal, normal, max(strength, 0.0)), point.normal);
}

// Mikkelsen 2010: the height's gradient along the surface, from screen-space derivatives.
vec3 bumped_normal(ShadingPoint point, vec3 normal, float height, float strength) {
  vec3 across_x = cross(dFdy(point.offset), normal);
  vec3 across_y = cross(normal, dFdx(point.offset));
  float area = dot(dFdx(point.offset), across_x);
  vec3 gradient = (dFdx(height) * across_x + dFdy(height) * across_y) / area;
  return unit_or(mix(normal, unit_or(normal - gradient, normal), max(strength, 0.0)), normal);
}
