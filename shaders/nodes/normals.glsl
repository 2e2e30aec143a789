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
vec3 sloped_normal(ShadingPoint point, vec3 normal, vec2 rise, float strength) {
  vec3 across_x = cross(step_y(point.offset), normal);
  vec3 across_y = cross(normal, step_x(point.offset));
  float area = dot(step_x(point.offset), across_x);
  vec3 gradient = (rise.x * across_x + rise.y * across_y) / area;
  return unit_or(mix(normal, unit_or(normal - gradient, normal), max(strength, 0.0)), normal);
}

vec3 bumped_normal(ShadingPoint point, vec3 normal, float height, float strength) {
  return sloped_normal(point, normal, vec2(step_x(height), step_y(height)), strength);
}

// Only the part of a displacement's change that lies along the normal tilts it.
vec3 displaced_normal(ShadingPoint point, vec3 displacement) {
  return sloped_normal(point, point.normal, vec2(dot(step_x(displacement), point.normal), dot(step_y(displacement), point.normal)), 1.0);
}

// Tips a normal toward the geometric one until its reflection just clears the surface. In the plane of the two,
// the reflection's angle is twice the normal's, less the eye's.
vec3 reflecting_outward(ShadingPoint point, vec3 normal) {
  vec3 up = point.true_normal;
  vec3 across = unit_or(normal - up * dot(normal, up), vec3(0.0));
  vec2 eye = vec2(dot(point.incoming, up), dot(point.incoming, across));
  float lowest = min(0.9 * eye.x, 0.01);
  vec2 twice = turned(eye, vec2(lowest, sqrt(max(dot(eye, eye) - squared(lowest), 0.0))));
  bool clears = dot(reflect(-point.incoming, normal), up) >= lowest;
  return clears ? normal : unit_or(up * (twice.x + dot(eye, eye)) + across * twice.y, up);
}

// As in Cycles, only the specular lobe's share of the normal is tipped.
Surface with_outward_reflection(ShadingPoint point, Surface s) {
  vec3 normal = unit_or(s.normal, point.normal);
  s.normal += s.specular_weight * (reflecting_outward(point, normal) - normal);
  return s;
}
