// Where a ray starts from a point of a surface buffer.
#include "rays/scene.glsl"
#include "lib/surface_buffer.glsl"

// The line of sight is free, so a step along it keeps a point in a seam on its own side.
vec3 ray_origin_at(SurfacePoint point, vec3 geometric_normal) {
  float footprint = footprint_at_depth(point.depth);
#ifdef STORED_POINTS
  footprint = min(footprint, 0.01 * length(point.offset));  // a curved mirror can make it very wide
#endif
  return point.offset + (0.25 * geometric_normal + 2.0 * point.V) * (RASTER_CLEARANCE * footprint + 8.0 * rounding_at(point.offset, 0.0));
}
