// Cycles' Clamp Indirect Light, which keeps small bright things from sparkling in glass.
#include "rays/path.glsl"

uniform float u_indirect_clamp;

// The factor on the radiance that a path has found.
float clamping(Path path, vec3 radiance) {
  float limit = u_indirect_clamp > 0.0 && path.depths.x + path.depths.y > 1 ? u_indirect_clamp : 1e30;
  return min(limit / max(path.importance * mean_of(path.throughput * radiance), 1e-6), 1.0);
}
