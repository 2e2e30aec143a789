// Chooses the pixel of each block that its probe stands on.
#include "lib/noise.glsl"
#include "lib/reflections.glsl"
#include "lib/surface_buffer.glsl"
#include "lobes/world_light.glsl"
#include "indirect/probe_layout.glsl"

uniform ivec2 u_first_probe;
out uvec4 out_surface;
#ifdef STORED_POINTS
out vec4 out_point;
#endif

bool needs_probe(ivec2 pixel) {
  bool needs = imageLoad(depth_map, pixel).x > 0.0;
#ifdef STORED_POINTS
  // A mirror or glass whose path goes on has no use for this light.
  needs = needs && ((imageLoad(surface_map, pixel).w & TAG_FOLLOWED) == 0u || max_of(unpack_material(imageLoad(material_map, pixel)).diffuse) > 0.01);
#endif
  return needs;
}

bool are_one_surface(ivec2 a, ivec2 b) {
  SurfacePoint point = surface_point(a);
  vec3 normal = unpack_normal(imageLoad(surface_map, a).x);
  float height = dot(surface_point(b).offset - point.offset, normal);
  return abs(height) < footprint_at_depth(point.depth) && dot(normal, unpack_normal(imageLoad(surface_map, b).x)) > 0.95;
}

// The middle, unless a random pixel shows another surface. So a thin thing gets its share of the probes.
ivec2 probe_pixel(ivec2 corner) {
  ivec2 last = imageSize(depth_map) - 1;
  ivec2 middle = clamp(corner + u_probe_stride / 2, ivec2(0), last);
  ivec2 first_try = ivec2(white_noise(ivec2(gl_FragCoord.xy) + u_first_probe) * float(u_probe_stride));
  ivec2 pixel = middle;
  int tries = 0;
  while (tries < u_probe_stride * u_probe_stride) {
    ivec2 tried = clamp(corner + (first_try + ivec2(tries, tries + tries / u_probe_stride)) % u_probe_stride, ivec2(0), last);
    pixel = needs_probe(tried) ? tried : pixel;
    tries = needs_probe(tried) ? u_probe_stride * u_probe_stride : tries + 1;
  }
  return needs_probe(middle) && are_one_surface(middle, pixel) ? middle : pixel;
}

void main() {
  ivec2 corner = block_corner(ivec2(gl_FragCoord.xy));
  ivec2 pixel = probe_pixel(corner);
  SurfacePoint point = surface_point(pixel);
  bool exists = needs_probe(pixel);
  Material material = material_or_none(pixel, exists);
  material.roughness = max(material.roughness, SMOOTHEST_PROBED);
  ProbeSurface s;
  s.depth = exists ? point.depth : 0.0;
  s.normal = exists ? unpack_normal(imageLoad(surface_map, pixel).x) : vec3(0.0, 0.0, 1.0);
  s.pixel = vec2(clamp(pixel - corner, 0, 15));
  vec3 glossy = glossy_radiance(material, facing_normal(s.normal, point.V, LEAST_NOV), point.V);
  s.open_light = vec2(mean_of(wide_radiance(material, s.normal, point.V)), mean_of(open_glossy_light(glossy, irradiance(s.normal), material.roughness)));
  s.gradient = vec3(0.0);
  out_surface = pack_probe_surface(s);
#ifdef STORED_POINTS
  out_point = vec4(point.offset, 0.0);
#endif
}
