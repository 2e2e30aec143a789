#include "lobes/rough_diffuse.glsl"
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

// In pixels. Nearer, a texture's steps would show; farther, a pixel's own slope.
vec2 bump_probe(float filter_width) {
  return clamp(filter_width, 0.1, 0.25) * vec2(0.866, 0.5);
}

#define value_aside(value, shift) (value + shift.x * step_x(value) + shift.y * step_y(value))

ShadingPoint point_aside(ShadingPoint point, vec2 shift) {
  vec3 offset = value_aside(point.offset, shift);
  point.position += offset - point.offset;
  point.offset = offset;
  point.local_position = value_aside(point.local_position, shift);
  point.normal = value_aside(point.normal, shift);
  point.incoming = value_aside(point.incoming, shift);
  return point;
}

// Only a mesh has the attribute.
ShadingPoint undisplaced(ShadingPoint point, vec4 local_position) {
  vec3 back = local_position.w * (local_position.xyz - point.local_position);
  point.local_position += back;
  point.position += object_linear() * back;
  point.offset += object_linear() * back;
  return point;
}

// A tangent-space displacement has the normal along y.
vec3 from_tangent_space(vec3 normal, vec4 tangent, vec3 v) {
  return v.x * tangent.xyz + v.y * normal + v.z * tangent.w * cross(normal, tangent.xyz);
}

// To the next pixel in x and in y, and to the probe.
vec3 bump_rises(vec3 normal, float height, float aside) {
  return vec3(step_x(height), step_y(height), aside - height);
}

// Only the part of a displacement's change that lies along the normal tilts it.
vec3 bump_rises(vec3 normal, vec3 displacement, vec3 aside) {
  return normal * mat3(step_x(displacement), step_y(displacement), aside - displacement);
}

vec2 mean_of_four_pixels(vec2 value) {
  vec2 toward_middle = 0.5 - mod(floor(gl_FragCoord.xy), 2.0);
  vec2 in_row = value + toward_middle.x * step_x(value);
  return max(in_row + toward_middle.y * step_y(in_row), 0.0);
}

// The normal, from the height's gradient along the surface (Mikkelsen 2010), and the variance of the slopes that
// it leaves out. A `filter_width` of 0 says that nothing was probed.
vec4 filtered_bump(ShadingPoint point, vec3 normal, vec3 rises, float strength, float filter_width) {
  vec3 across_x = cross(step_y(point.offset), normal);
  vec3 across_y = cross(normal, step_x(point.offset));
  vec3 gradient = (rises.x * across_x + rises.y * across_y) / dot(step_x(point.offset), across_x);

  vec2 probe = bump_probe(filter_width);
  float run = length(probe.x * step_x(point.offset) + probe.y * step_y(point.offset));
  float unexplained = filter_width > 0.0 && run > 0.0 ? (rises.z - dot(rises.xy, probe)) / run : 0.0;
  // Both over the two axes: that which only the probe sees, and that between pixels.
  vec2 variances = mean_of_four_pixels(sanitized(vec3(2.0 * squared(unexplained), dot(gradient, gradient), 0.0), 1e12).xy);
  // Where the fine slopes prevail, those between pixels are only their noise.
  float noise = smoothstep(0.7, 0.9, variances.x / (variances.x + variances.y + 1e-20));
  float fine = max(variances.x - 0.5 * variances.y, 0.0);
  fine = filter_width > 0.25 ? min(fine, noise * variances.y / squared(filter_width)) : fine;

  strength = max(strength, 0.0);
  float cosine = inversesqrt(1.0 + fine);
  float spread = squared(strength) * (1.0 - squared(cosine)) / max(squared(1.0 - strength * (1.0 - cosine)), 1e-4);
  return vec4(unit_or(mix(normal, unit_or(normal - gradient * (1.0 - noise), normal), strength), normal), spread);
}

// Slopes that the normal leaves out widen the specular lobes, and turn part of each lobe into the surface.
Surface roughened(Surface s, float spread, float is_shadowed) {
  float roughness = s.roughness / max(s.specular_weight, 1e-9);
  s.roughness = s.specular_weight * sqrt(sqrt(min(squared(squared(roughness)) + spread, 1.0)));
  roughness = s.transmission_roughness / max(s.glass, 1e-9);
  s.transmission_roughness = s.glass * sqrt(sqrt(min(squared(squared(roughness)) + spread, 1.0)));
  // That of the median slope.
  float cosine = inversesqrt(1.0 + 0.7 * spread);
  s.specular *= 0.5 + 0.5 * cosine;
  s.f90_gain *= 0.5 + 0.5 * cosine;
  s = with_diffuse_scaled(s, tilted_albedo(cosine, is_shadowed));
#ifdef LOBES
  s.lobes.tilt = mean_of(s.diffuse) * vec2(1.0 - cosine, is_shadowed);
#endif
  return s;
}

vec3 reflecting_outward(ShadingPoint point, vec3 normal) {
  return tipped_outward(normal, point.true_normal, point.incoming);
}

// As in Cycles, only the specular lobe's share of the normal is tipped.
Surface with_outward_reflection(ShadingPoint point, Surface s) {
  vec3 normal = unit_or(s.normal, point.normal);
  vec3 tipped = reflecting_outward(point, normal);
  s.normal += s.specular_weight * (tipped - normal);
  // The lobe is lit with the mean normal, which grazes more and would reflect too much.
  vec2 cosines = point.incoming * mat2x3(tipped, unit_or(s.normal, normal));
  s.f90_gain *= min((schlick_weight(cosines.x) + 0.01) / (schlick_weight(cosines.y) + 0.01), 1.0);
  return s;
}
