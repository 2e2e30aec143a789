// Weighs probes by how well they lie on a point's own surface.
#include "lib/surface_points.glsl"
#include "indirect/probe_grid.glsl"

layout(rgba32ui) readonly uniform uimage2D probe_light_map;
layout(rgba32ui) readonly uniform uimage2D probe_surface_map;
#ifdef STORED_POINTS
layout(rgba32f) readonly uniform image2D probe_point_map;
#endif
uniform vec2 u_probe_shift;

vec3 probe_offset(ivec2 probe, ProbeSurface s) {
#ifdef STORED_POINTS
  return imageLoad(probe_point_map, probe).xyz;
#else
  return view_to_world(view_position(vec2(probe * u_probe_stride + u_probe_origin) + s.pixel + 0.5 - u_probe_shift, s.depth));
#endif
}

// How wide a probe's block is, on the surface.
float block_width(float depth) {
  return float(u_probe_stride) * footprint_at_depth(depth);
}

// In blocks. No filter reaches farther, so such a probe belongs to another island of a UV map.
#define FARTHEST_IN_AN_ISLAND 16.0

// Falls with the probe's height over the point's tangent plane, and with the angle between their normals.
float likeness(vec3 to_probe, vec3 normal, float width, ProbeSurface s) {
  float apart = min(squared(dot(to_probe, normal) / width), 1e3);
  float alike = squared(squared(squared(max(dot(s.normal, normal), 0.2))));
#ifdef ISLANDS
  alike *= length(to_probe) < FARTHEST_IN_AN_ISLAND * width ? 1.0 : 1e-6;
#endif
  return s.depth > 0.0 ? alike / squared(1.0 + apart) : 0.0;
}

// Bilinear weights, scaled by likeness.
IndirectLight indirect_light_at(vec2 pixel, vec3 offset, float depth, vec3 normal, out vec3 probe_normal) {
  vec2 place = (pixel + u_probe_shift - vec2(u_probe_origin + u_probe_stride / 2) - 0.5) / float(u_probe_stride);
  vec2 between = fract(place);
  // A wire that every probe missed stands against the sky, and is left open.
  float total = 1e-18;
  IndirectLight sum = no_indirect_light();
  sum.sky = vec3(total);
  sum.counted_occlusion = sum.glossy_sky = total;
  vec3 normals = normal * total;
  for (int i = 0; i < 4; i++) {
    ivec2 probe = clamp(ivec2(floor(place)) + ivec2(i & 1, i >> 1), ivec2(0), u_probe_count - 1);
    uvec4 bits = imageLoad(probe_surface_map, probe);
    ProbeSurface s = unpack_probe_surface(bits);
    vec2 share = mix(1.0 - between, between, vec2(ivec2(i & 1, i >> 1)));
    float weight = (share.x * share.y + 0.002) * likeness(probe_offset(probe, s) - offset, normal, block_width(depth), s);
    add_probe(sum, imageLoad(probe_light_map, probe), bits, weight);
    normals += weight * s.normal;
    total += weight;
  }
  probe_normal = normals / total;
  return scaled_light(sum, 1.0 / total);
}
