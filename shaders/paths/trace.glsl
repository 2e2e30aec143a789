// Takes each path to the next surface. It passes those that are wholly clear.
#include "paths/clipping.glsl"
#include "paths/path.glsl"
#include "rays/query.glsl"

layout(r32f) readonly uniform image2D weight_map;
out vec4 out_origin;
out vec4 out_throughput;
out vec4 out_hit;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path path = path_at(pixel);
  vec2 clipped = clipped_span(path.direction);
  float reach = path.kind == CAMERA_RAY ? clipped.y - min(clipped.x, 0.0) : ENDLESS;
  // The other pixels of a quad run too, and must not follow what an earlier round has left there.
  Ray ray = make_ray(path.origin, path.direction, imageLoad(weight_map, pixel).x > 0.0 ? reach : 0.0, path.kind);
  ray.t_min = path.t;
  RayHit hit;
#ifdef HAS_CLEAR_PARTS
  int passes = DEEPEST_PATH;
  do {
    hit = closest_hit(ray);
    ray.t_min = hit.t;
    bool is_clear = hit.instance != NO_HIT && part_at(part_of(hit)).opacity == 0.0;
    passes = is_clear ? passes - 1 : 0;
  } while (passes > 0);
#else
  hit = closest_hit(ray);
#endif
  out_origin = vec4(path.origin, hit.t);
  out_throughput = vec4(path.throughput * exp(-min(path.absorption * (hit.t - path.t), 80.0)), 0.0);
  out_hit = vec4(hit.instance, hit.primitive, hit.uv);
}
