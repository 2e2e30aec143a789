// Where a probe stands, and the directions of its rays with their pdf.
#include "lib/ggx.glsl"
#include "lib/noise.glsl"
#include "indirect/radiance_cache.glsl"
#include "indirect/path_guiding.glsl"
#include "indirect/probe_grid.glsl"
#ifdef EMITTERS
#include "indirect/emitter_sampling.glsl"
#endif

uniform sampler2D guide_map;  // per tile and entry: a bin, plus GUIDE_BINS times the entries that this bin has
uniform ivec2 u_first_probe;
uniform vec2 u_frame_probes;
uniform int u_rays;
uniform vec2 u_sequence;

#define SMALLEST_PROBE_ALPHA 0.04
#define LEAST_PROBE_NOV 0.05
// This many neighbours share one well-spread set of directions, which the smoothing puts together again.
#define SHARING_PROBES 16.0

struct Probe {
  ivec2 pixel;
  float depth;  // 0 where its block has no surface
  vec3 offset;
  vec3 N;
  vec3 V;
  mat3 basis;
  mat3 glossy_basis;
  float alpha;
  float specular_share;
  float width;  // of its block, on the surface
  Place start;
  bool looks_through_glass;
  vec3 ray_origin;  // for the ray query
  int guide_tile;
  float member;  // its number among the probes that share directions
  vec3 counts;  // of its cosine, guided and glossy rays
  int emitter_rays;  // which come on top of those
};

struct ProbeRay {
  vec3 L;
  int emitter;  // the surfel that it was sent to, or NO_SURFEL
};

ivec2 block_corner() {
  return ivec2(gl_FragCoord.xy) * u_probe_stride + u_probe_origin;
}

bool needs_probe(ivec2 pixel) {
  bool needs = imageLoad(depth_map, pixel).x > 0.0;
#ifdef STORED_POINTS
  // A mirror or glass whose path goes on has no use for this light.
  needs = needs && ((imageLoad(surface_map, pixel).w & TAG_FOLLOWED) == 0u || max_of(unpack_material(imageLoad(material_map, pixel)).diffuse) > 0.01);
#endif
  return needs;
}

// The block's middle or, where that is empty, any surface in it.
ivec2 probe_pixel() {
  ivec2 last = imageSize(depth_map) - 1;
  ivec2 pixel = clamp(block_corner() + u_probe_stride / 2, ivec2(0), last);
#ifdef STORED_POINTS
  int tries = u_probe_stride * u_probe_stride;  // hits may lie in slivers, with nothing around to borrow from
#else
  int tries = u_probe_stride;
#endif
  for (int i = 0; i < tries && !needs_probe(pixel); i++) {
    pixel = clamp(block_corner() + ivec2(i, i * 3 + 1 + i / u_probe_stride) % u_probe_stride, ivec2(0), last);
  }
  return pixel;
}

// Neighbours choose among the nearest tiles, so that no tile's edge shows.
int guide_tile(ivec2 in_frame) {
  vec2 choice = (vec2(in_frame & 3) - 1.5) / 4.0;
  ivec2 tile = ivec2((vec2(in_frame) + 0.5) / u_frame_probes * vec2(u_guide_tiles) + choice);
  tile = clamp(tile, ivec2(0), u_guide_tiles - 1);
  return tile.y * u_guide_tiles.x + tile.x;
}

int guide_entry(int entry, int tile) {
  return int(texelFetch(guide_map, ivec2(entry, tile), 0).x);
}

Probe own_probe() {
  Probe probe;
  probe.pixel = probe_pixel();
  SurfacePoint point = surface_point(probe.pixel);
  uvec4 surface = imageLoad(surface_map, probe.pixel);
  Material material = unpack_material(imageLoad(material_map, probe.pixel));
  probe.depth = needs_probe(probe.pixel) ? point.depth : 0.0;
  probe.offset = point.offset;
  probe.N = point.depth > 0.0 ? unpack_normal(surface.x) : vec3(0.0, 0.0, 1.0);
  probe.V = point.V;
  probe.basis = basis_about(probe.N);
  probe.glossy_basis = basis_about(facing_normal(probe.N, point.V, LEAST_PROBE_NOV));
  probe.alpha = max(squared(material.roughness), SMALLEST_PROBE_ALPHA);
  probe.specular_share = mean_of(material.f0) / (mean_of(material.f0 + material.diffuse) + 1e-6);
  probe.width = float(u_probe_stride) * footprint_at_depth(point.depth);
  probe.start = start_at(point.offset, surface);
  probe.looks_through_glass = probe.depth > 0.0 && !is_glass(surface, material);
  probe.ray_origin = point.offset + unpack_geometric_normal(surface.z) * RASTER_CLEARANCE * footprint_at_depth(point.depth);

  ivec2 in_frame = ivec2(gl_FragCoord.xy) + u_first_probe;
  probe.guide_tile = guide_tile(in_frame);
  probe.member = floor(tiled_noise(in_frame).x * SHARING_PROBES);
  int glossy_rays = u_rays / 6;
  int guided_rays = (u_rays - glossy_rays) / 2;
  probe.counts = vec3(ivec3(u_rays - glossy_rays - guided_rays, guided_rays, glossy_rays));
#ifdef EMITTERS
  probe.emitter_rays = u_rays / 3;
#else
  probe.emitter_rays = 0;
#endif
  return probe;
}

// The probe's rays are numbered through its cosine, guided, glossy and emitter rays in turn.
ProbeRay probe_ray(Probe probe, int ray_number) {
  float number = float(ray_number);
  vec3 ends = vec3(probe.counts.x, probe.counts.x + probe.counts.y, float(u_rays));
  bool by_cosine = number < ends.x;
  bool by_guide = !by_cosine && number < ends.y;
  bool by_emitter = number >= ends.z;
  float first = by_cosine ? 0.0 : by_guide ? ends.x : by_emitter ? ends.z : ends.y;
  float count = by_cosine ? probe.counts.x : by_guide ? probe.counts.y : by_emitter ? float(probe.emitter_rays) : probe.counts.z;

  float index = SHARING_PROBES * (number - first) + probe.member;
  vec2 random = vec2((index + fract(0.5 + u_sequence.x)) / (SHARING_PROBES * count), fract(index * GOLDEN_RATIO + u_sequence.y));
  vec2 inside = fract(index * R2_STEP + u_sequence);
  ProbeRay ray;
  ray.emitter = NO_SURFEL;
  if (by_cosine) {
    ray.L = probe.basis * cosine_direction(random);
  } else if (by_guide) {
    ray.L = direction_in(guide_entry(int(random.x * float(GUIDE_BINS)), probe.guide_tile) & (GUIDE_BINS - 1), inside);
  } else {
    ray.L = reflect(-probe.V, probe.glossy_basis * sample_visible_normal(probe.V * probe.glossy_basis, probe.alpha, random));
  }
#ifdef EMITTERS
  vec4 sampled = sample_emitter(in_cache_space(probe.start), random.x, inside);
  ray.L = by_emitter ? sampled.xyz : ray.L;
  ray.emitter = by_emitter ? int(sampled.w) : NO_SURFEL;
#endif
  return ray;
}

// The sum of the pdfs of its cosine, guided and glossy rays, per solid angle.
float probe_rays_pdf(Probe probe, vec3 L, vec2 octahedron, float glossy_pdf) {
  // The octahedral square has an area of 4, and as many bins as the table has entries.
  float guide_pdf = float(guide_entry(bin_of(octahedron), probe.guide_tile) / GUIDE_BINS) * 0.25 / octahedral_stretch(L);
  return dot(probe.counts, vec3(max(dot(probe.N, L), 0.0) / PI, guide_pdf, glossy_pdf));
}
