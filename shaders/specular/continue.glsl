// Starts each path's next ray, once its hit is shaded: through alpha, through glass, or off a mirror. A path
// that has ended makes way for its waiting branch.
#include "lib/surface_buffer.glsl"
#include "lib/reflectance.glsl"
#include "lib/traced_lobe.glsl"
#include "lib/transmittance.glsl"
#include "rays/path_maps.glsl"
#include "specular/branches.glsl"

layout(rgba32f) readonly uniform image2D emission_map;
layout(rgba32ui) readonly uniform uimage2D transmittance_map;
uniform ivec2 u_bounces;  // the most reflections, and the most bounces that may lead to glass
uniform float u_refracts;  // or else glass bends nothing
out uvec4 out_ray;
out uvec4 out_path;
out uvec4 out_waiting_ray;
out uvec4 out_waiting_path;
out float out_weight;

Path off_mirror(Path path, ivec2 pixel, uvec4 surface) {
  Material material = unpack_material(imageLoad(material_map, pixel));
  Coat coat = unpack_coat(imageLoad(emission_map, pixel).a, surface);
  TracedLobe lobe = traced_lobe(material, coat, surface);
  Interface i = interface_at(path, unpack_geometric_normal(surface.z), lobe.normal, lobe.roughness);
  vec3 albedo = lobe.is_coat ? vec3(coat.albedo) : reflectance_of(material, dot(i.N, -path.direction)).specular;
  path = reflected_path(path, i);
  path.throughput *= (surface.w & TAG_FOLLOWED) != 0u ? albedo : vec3(0.0);
  return path;
}

Path through_glass(Path path, uvec4 surface, Transmittance t) {
  Interface i = interface_at(path, unpack_geometric_normal(surface.z), unpack_normal(surface.y), t.roughness);
  path.throughput *= t.transmitted * float(path.depths.x + path.depths.y < u_bounces.y);
  return refracted_path(path, i, u_refracts > 0.0 ? t.ior : 1.0, t.backfacing, t.absorption);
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
void offer(Path offered, inout Path next, inout Path waiting, inout float choice) {
  offered.throughput *= float(weight_of(offered) > 0.1 * FAINTEST_BRANCH * offered.importance);
  Path lesser = offered;
  if (weight_of(offered) > weight_of(next)) {
    lesser = next;
    next = offered;
  }
  add_branch(waiting, lesser, choice);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path next = no_path();
  Path waiting = waiting_path();
  float choice = branch_choice();
  uvec4 surface = imageLoad(surface_map, pixel);
  if (imageLoad(depth_map, pixel).x > 0.0 && (surface.w & TAG_HOLDOUT) == 0u) {
    Path path = path_at(pixel);
    Transmittance t = unpack_transmittance(imageLoad(transmittance_map, pixel));
    offer(off_mirror(path, pixel, surface), next, waiting, choice);
#ifdef HAS_CUTOUTS
    offer(through_alpha(path, surface, t), next, waiting, choice);
    offer(through_glass(path, surface, t), next, waiting, choice);
#endif
  }
  if (weight_of(next) == 0.0) {
    next = waiting;
    waiting = no_path();
  }
  pack_path(next, out_ray, out_path);
  pack_path(waiting, out_waiting_ray, out_waiting_path);
  out_weight = weight_of(next);
}
