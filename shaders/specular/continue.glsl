// Starts each path's next ray, once its hit is shaded: through alpha, through glass, or off a mirror.
#include "lib/surface_buffer.glsl"
#include "lib/reflectance.glsl"
#include "lib/traced_lobe.glsl"
#include "lib/transmittance.glsl"
#include "rays/path_maps.glsl"

layout(rgba32f) readonly uniform image2D emission_map;
layout(rgba32ui) readonly uniform uimage2D transmittance_map;
uniform ivec2 u_bounces;  // the most reflections, and the most bounces that may lead to glass
uniform float u_refracts;  // or else glass bends nothing
out uvec4 out_ray;
out uvec4 out_path;
out float out_weight;

#include "specular/branches.glsl"

#define FAINTEST_THROUGHPUT 0.002

Path off_mirror(Path path, ivec2 pixel, uvec4 surface) {
  Material material = material_at(pixel);
  Coat coat = coat_of(material, imageLoad(emission_map, pixel).a, surface);
  TracedLobe lobe = traced_lobe(material, coat, surface);
  Interface i = interface_at(path, unpack_geometric_normal(surface.z), lobe.normal, lobe.roughness);
  stretch_microfacet(i, path, lobe.stretch);
  vec3 albedo = lobe.is_coat ? coat.color : reflectance_of(material, dot(i.N, -path.direction)).specular;
  bool is_followed = (surface.w & TAG_FOLLOWED) != 0u && path.depths.x + path.depths.y < max(u_bounces.x, u_bounces.y);
  path = reflected_path(path, i);
  path.throughput *= is_followed ? albedo : vec3(0.0);
  return path;
}

Path through_glass(Path path, uvec4 surface, Transmittance t) {
  Interface i = interface_at(path, unpack_geometric_normal(surface.z), unpack_normal(surface.y), t.roughness);
  path.throughput *= t.transmitted * float(path.depths.x + path.depths.y < u_bounces.y);
  return path_at_glass(path, i, true, u_refracts > 0.0 ? t.ior : 1.0, t.backfacing, t.absorption);
}

Path through_alpha(Path path, uvec4 surface, Transmittance t) {
  // A decal may lie in the surface behind it, and was met a little early for that. This step stays between them.
  path.origin += path.direction * 1e-6 * max_of(abs(path.origin));
  path.marks |= t.backfacing ? LEAVES_BACK : LEAVES_FRONT;
  path.throughput *= t.clear;
  path.depths.z++;
  return path;
}

// The brightest goes on.
void offer(Path offered, inout Path next, inout Reservoir reservoir) {
  Path lesser = offered;
  if (weight_of(offered) > weight_of(next)) {
    lesser = next;
    next = offered;
  }
  vec3 left = lesser.throughput * share_left(weight_of(lesser));
  next.throughput += lesser.throughput - left;
  lesser.throughput = left;
  add_branch(reservoir, lesser);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path next = no_path();
  Reservoir reservoir = own_reservoir();
  uvec4 surface = imageLoad(surface_map, pixel);
  if (imageLoad(depth_map, pixel).x > 0.0 && (surface.w & TAG_HOLDOUT) == 0u) {
    Path path = path_at(pixel);
    next = off_mirror(path, pixel, surface);
#ifdef HAS_CUTOUTS
    Transmittance t = unpack_transmittance(imageLoad(transmittance_map, pixel));
    offer(through_alpha(path, surface, t), next, reservoir);
    offer(through_glass(path, surface, t), next, reservoir);
#endif
  }
  pack_path(next, out_ray, out_path);
  write_reservoir(reservoir);
  out_weight = max_of(next.throughput) > FAINTEST_THROUGHPUT ? weight_of(next) : 0.0;
}
