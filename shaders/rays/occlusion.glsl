// Ambient occlusion by rays, as Cycles finds it.
#include "rays/cutouts.glsl"

// `ray` has the origin, the reach and what may be hit. Gives the open directions' mean, and their share.
vec4 open_directions(Ray ray, vec3 normal, vec3 geometric_normal, int count, vec2 noise) {
  mat3 basis = basis_about(normal);
  vec4 open = vec4(0.0);
  for (int i = 0; i < count; i++) {
    vec3 direction = basis * cosine_direction(vec2((float(i) + noise.y) / float(count), fract(noise.x + float(i) * GOLDEN_RATIO)));
    // A smooth normal can send a ray into its own facet.
    ray.direction = normalize(direction + geometric_normal * max(0.01 - dot(direction, geometric_normal), 0.0));
    open += vec4(direction, 1.0) * mean_of(transmittance_along(ray, ANY_DEFLECTION));
  }
  return open / float(max(count, 1));
}
