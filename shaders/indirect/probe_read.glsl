// Weighs probes by how well they lie on a point's own surface.
#include "lib/surface_points.glsl"
#include "indirect/probe_layout.glsl"

layout(rgba32ui) readonly uniform uimage2D probe_surface_map;
layout(rgba32ui) readonly uniform uimage2D probe_diffuse_map;
layout(rgba32ui) readonly uniform uimage2D probe_glossy_map;
#ifdef STORED_POINTS
layout(rgba32f) readonly uniform image2D probe_point_map;
#endif
uniform vec2 u_probe_shift;

vec3 probe_offset(ivec2 probe, ProbeSurface s) {
#ifdef STORED_POINTS
  return imageLoad(probe_point_map, probe).xyz;
#else
  return view_to_world(view_position(vec2(block_corner(probe)) + s.pixel + 0.5 - u_probe_shift, s.depth));
#endif
}

// How wide a probe's block is, on the surface.
float block_width(float depth) {
  return float(u_probe_stride) * footprint_at_depth(depth);
}

// In widths. No tap reaches farther, so such a probe belongs to another island of a UV map.
#define FARTHEST_IN_AN_ISLAND 12.0

// Falls with the probe's height over the point's tangent plane, and with the angle between their normals.
float likeness(vec3 to_probe, vec3 normal, float width, ProbeSurface s) {
  float apart = min(squared(dot(to_probe, normal) / width), 1e5);
  float alike = squared(squared(squared(max(dot(s.normal, normal), 0.3)))) * squared(squared(squared(squared(max(dot(s.normal, normal), 0.85)))));
#ifdef ISLANDS
  alike *= length(to_probe) < FARTHEST_IN_AN_ISLAND * width ? 1.0 : 1e-6;
#endif
  return s.depth > 0.0 ? alike / squared(1.0 + apart) : 0.0;
}
