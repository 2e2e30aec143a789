// For passes that read the paths.
#include "rays/path.glsl"

layout(rgba32ui) readonly uniform uimage2D ray_map;
layout(rgba32ui) readonly uniform uimage2D path_map;

Path path_at(ivec2 pixel) {
  return unpack_path(imageLoad(ray_map, pixel), imageLoad(path_map, pixel));
}
