// For passes that light the points of a surface buffer. A depth test keeps them off the empty pixels.
#include "lib/gbuffer_layout.glsl"
#include "lib/surface_points.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;
layout(rgba32ui) readonly uniform uimage2D material_map;
#ifdef STORED_POINTS
layout(rgba32f) readonly uniform image2D point_map;  // the offset, and V
#endif
#ifdef LOBES
layout(rgba32f) readonly uniform image2D lobes_map;
#endif

// The maps hold anything where there is no surface.
Material material_or_none(ivec2 pixel, bool exists) {
  Material material = unpack_material(exists ? imageLoad(material_map, pixel) : uvec4(0u));
#ifdef LOBES
  material.records = exists ? floatBitsToUint(imageLoad(lobes_map, pixel)) : uvec4(0u);
#endif
  return material;
}

Material material_at(ivec2 pixel) {
  return material_or_none(pixel, true);
}

struct SurfacePoint {
  float depth;  // 0 where there is no surface
  vec3 offset;  // from the eye, along the world's axes
  vec3 V;  // toward the viewer
};

// How far behind a sheet its other side is taken to be. A ray's hit lies a little short of its surface.
float sheet_thickness(SurfacePoint p) {
  return 6e-5 * max_of(abs(p.offset)) + 0.02 * min(footprint_at_depth(p.depth), 0.01 * length(p.offset));
}

SurfacePoint surface_point(ivec2 pixel) {
  SurfacePoint p;
  p.depth = imageLoad(depth_map, pixel).x;
#ifdef STORED_POINTS
  vec4 point = p.depth > 0.0 ? imageLoad(point_map, pixel) : vec4(0.0);
  p.offset = point.xyz;
  p.V = unpack_unit_vector(point.w);
#else
  p.offset = view_to_world(view_position(vec2(pixel) + 0.5, p.depth));
  p.V = toward_eye(p.offset);
#endif
  return p;
}
