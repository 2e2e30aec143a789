// Starts a path at each marked pixel of the camera's view.
#include "specular/first_interface.glsl"

uniform vec3 u_medium;  // the absorption around the camera
#ifdef LAYER
uniform int u_layer;  // how many transparent surfaces lie before this one
#endif
out uvec4 out_ray;
out uvec4 out_path;

// In pixels. More would step over the far face of a thin pane.
#define REFRACTION_CLEARANCE 0.02

// From the turn of the smooth normal to the next pixel, on the side where that is less.
float curvature_at(ivec2 pixel, float footprint) {
  vec3 normal = unpack_normal(imageLoad(surface_map, pixel).x);
  vec4 turns = vec4(0.0);
  for (int i = 0; i < 4; i++) {
    ivec2 other = neighbour_of(pixel, i);
    bool is_there = imageLoad(depth_map, other).x > 0.0;
    turns[i] = is_there ? distance(normal, unpack_normal(imageLoad(surface_map, other).x)) : 2.0;
  }
  vec2 least = min(turns.xz, turns.yw);
  return max(least.x < 2.0 ? least.x : 0.0, least.y < 2.0 ? least.y : 0.0) / footprint;
}

void main() {
  ivec2 pixel = own_pixel();
  SurfacePoint point = surface_point(pixel);
  TracedLobe lobe = lobe_at(pixel);
  Path path = camera_path(point);
  path.width = footprint_at_depth(point.depth);
  path.spread = u_image_plane.x * (1.0 - u_orthographic);
  path.importance = clamp(lobe.prominence, 1e-4, 1.0);
  path.absorption = u_medium;
#ifdef LAYER
  path.depths.z = u_layer;
#endif
  path.marks = SEES_FILM;
  Interface i = first_interface(pixel, path, lobe);
#ifdef REFRACTION
  Transmittance t = unpack_transmittance(imageLoad(transmittance_map, pixel));
  i.curvature = curvature_at(pixel, path.width);
  i.clearance += REFRACTION_CLEARANCE * path.width;
  path = path_at_glass(path, i, true, t.ior, t.backfacing, t.absorption);
  path.marks |= t.backfacing ? LEAVES_BACK : LEAVES_FRONT;
#else
  i.clearance += RASTER_CLEARANCE * path.width;
  path = reflected_path(path, i);
  path.marks |= IS_FIRST_REFLECTION;
#endif
  pack_path(path, out_ray, out_path);
}
