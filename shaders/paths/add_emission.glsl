// Adds what the hits emit, and what they cut out of the picture.
#include "paths/sums.glsl"
#include "paths/vertex.glsl"
#ifdef EMITTERS
#include "lights/emitter_hits.glsl"
#endif

layout(rgba32f) readonly uniform image2D emission_map;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Vertex v = vertex_at(pixel);
  if (!v.is_surface) {
    discard;
  }
  Path path = v.path;
  vec3 light = path.throughput * imageLoad(emission_map, pixel).rgb;
#ifdef EMITTERS
  HitSurface surface = surface_of(v.hit, v.point, path.direction);
  bool is_weighed = v.is_surface && max_of(light) > 0.0 && path.pdf < SINGULAR_PDF;
  light *= power_heuristic(path.pdf, emitter_weighing_pdf(v.hit, surface, path.origin, last_normal(path), path.direction, is_weighed));
#endif
  float share = mean_of(path.throughput);
  float caught = starts_on_catcher(v) && !has_mark(path, IS_CAUGHT) ? share : 0.0;
  add_light(vec4(clamped(light, bounces_of(path)), caught), target_of_found(path, FROM_EMITTER), is_caught(v), is_caught(v) ? 0.0 : share * holdout_of(v.surface.w));
}
