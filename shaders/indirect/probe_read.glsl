// Weighs probes by how well they lie on a point's own surface.
#include "lib/view.glsl"
#include "indirect/probe_grid.glsl"

layout(rgba32ui) readonly uniform uimage2D probe_light_map;
layout(rgba32ui) readonly uniform uimage2D probe_surface_map;
uniform vec2 u_probe_shift;

vec3 probe_position(ivec2 probe, ProbeSurface s) {
  return view_position(vec2(probe * u_probe_stride + u_probe_origin) + s.pixel + 0.5 - u_probe_shift, s.depth);
}

// `position` and `view_normal` are in view space.
float likeness(vec3 position, vec3 view_normal, vec3 normal, ivec2 probe, ProbeSurface s) {
  float block = float(u_probe_stride) * u_image_plane.x * spread_at(-position.z);
  float apart = min(squared(dot(probe_position(probe, s) - position, view_normal) / block), 1e3);
  float alike = squared(squared(squared(max(dot(s.normal, normal), 0.2))));
  return s.depth > 0.0 ? alike / squared(1.0 + apart) : 0.0;
}

// Bilinear weights, scaled by likeness.
FarLight far_light_at(vec2 pixel, float depth, vec3 normal, out vec3 probe_normal) {
  vec3 position = view_position(pixel, depth);
  vec3 view_normal = u_to_view * normal;
  vec2 place = (pixel + u_probe_shift - vec2(u_probe_origin + u_probe_stride / 2) - 0.5) / float(u_probe_stride);
  vec2 between = fract(place);
  // A wire that every probe missed stands against the sky, and is left open.
  float total = 1e-18;
  FarLight sum = no_far_light();
  sum.sky = vec3(total);
  sum.usual_occlusion = sum.glossy_sky = total;
  vec3 normals = normal * total;
  for (int i = 0; i < 4; i++) {
    ivec2 probe = clamp(ivec2(floor(place)) + ivec2(i & 1, i >> 1), ivec2(0), u_probe_count - 1);
    uvec4 bits = imageLoad(probe_surface_map, probe);
    ProbeSurface s = unpack_probe_surface(bits);
    vec2 share = mix(1.0 - between, between, vec2(ivec2(i & 1, i >> 1)));
    float weight = (share.x * share.y + 0.002) * likeness(position, view_normal, normal, probe, s);
    add_probe(sum, imageLoad(probe_light_map, probe), bits, weight);
    normals += weight * s.normal;
    total += weight;
  }
  probe_normal = normals / total;
  return scaled_light(sum, 1.0 / total);
}
