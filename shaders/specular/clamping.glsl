#include "lib/light_paths.glsl"
#include "rays/path.glsl"

// The factor on the radiance that a path has found.
float clamping(Path path, vec3 radiance) {
  return path.depths.x + path.depths.y > 1 ? indirect_clamping(path.importance * path.throughput * radiance) : 1.0;
}
