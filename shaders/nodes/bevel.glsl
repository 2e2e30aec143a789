// The Bevel node: the mean normal of the object's surface around a point, weighted by (1 - d / radius)^3.
#ifdef RAY_QUERY
#include "lib/noise.glsl"
#include "rays/query.glsl"

// In radii, above and below the surface.
#define BEVEL_RAY_HEIGHT 0.02

// The share of that weight which lies farther out than x radii.
float bevel_weight_beyond(float x) {
  return squared(squared(1.0 - x)) * (1.0 + 4.0 * x);
}

// Rays fan out along the surface in pairs. The one above it finds a crease, and the one below it a ridge. From
// there on, that direction's weight goes to the other face.
vec3 bevel_normal(ShadingPoint point, float radius, float count) {
  mat3 basis = basis_about(point.true_normal);
  float turn = tiled_noise(ivec2(gl_FragCoord.xy) + u_frame_offset).x + float(u_dither.x) * GOLDEN_RATIO;
  float height = max(BEVEL_RAY_HEIGHT * radius, point.clearance);
  vec3 total = vec3(0.0);
  // Bounced light is too blurred to show a rounded edge.
  for (int i = 0; i < (point.ray == DIFFUSE_RAY ? 0 : 2 * int(count)); i++) {
    float side = (i & 1) == 0 ? 1.0 : -1.0;
    vec3 direction = basis * vec3(on_circle((float(i >> 1) + turn) / count), 0.0);
    Ray ray = make_ray(point.offset + point.true_normal * side * height, direction, max(radius, 0.0), ANY_RAY);
    ray.only_record = instance_index;
    RayHit hit = closest_hit(ray);
    vec3 other = side * surface_of(hit, ray.origin + direction * hit.t, direction).normal;
    // Around a bend, the other face lies nearer than it does along the surface.
    float nearer = 1.0 - 0.2 * clamp01(1.0 - dot(other, point.normal));
    float weight = bevel_weight_beyond(clamp01(nearer * hit.t / max(radius, 1e-30)));
    total += hit.instance != NO_HIT ? weight * (other - point.normal) : vec3(0.0);
  }
  return unit_or(point.normal + total / count, point.normal);
}
#else
vec3 bevel_normal(ShadingPoint point, float radius, float count) {
  return point.normal;
}
#endif
