// Adds the light along each ray: the lamps that it has passed, which stop no ray, and the glow of fog.
#include "lights/choice.glsl"
#include "paths/sums.glsl"
#include "paths/vertex.glsl"

layout(rgba32f) readonly uniform image2D start_map;  // the origin and throughput maps, before the ray was traced
layout(rgba32f) readonly uniform image2D start_throughput_map;
#ifdef MEDIA
layout(rgba32f) readonly uniform image2D fog_glow_map;
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Vertex v = vertex_at(pixel);
  Path path = v.path;
  float first = imageLoad(start_map, pixel).w;
  vec3 throughput = imageLoad(start_throughput_map, pixel).rgb;
  vec3 N = last_normal(path);
  LightChoice choice = light_choice(path.origin, N);
  vec3 light = vec3(0.0);
  for (int row = 0; row < (path.kind == CAMERA_RAY ? 0 : u_lamps); row++) {
    Lamp lamp = lamp_from(row, path.origin);
    LampHit hit = lamp_along(lamp, path.direction);
    bool is_distant = lamp.kind == DISTANT_LAMP;
    bool is_met = is_distant ? v.has_escaped && !has_mark(path, SEES_FILM) : hit.t > first && hit.t <= path.t;
    if (is_met && hit.is_inside && (lamp.flags & lighting_flag(path)) != 0 && lights_class(row, path.receiver)) {
      vec3 carried = is_distant ? path.throughput : throughput * exp(-min(path.absorption * (hit.t - first), 80.0));
      float weight = power_heuristic(path.pdf, lamp_weighing_pdf(lamp, lamp_chance(choice, lamp, N) * hit.pdf));
      light += clamped(carried * hit.radiance * lamp.mean_color * weight, bounces_of(path));
    }
  }
#ifdef MEDIA
  light += clamped(throughput * imageLoad(fog_glow_map, pixel).rgb, bounces_of(path));
#endif
  if (max_of(light) == 0.0) {
    discard;
  }
  add_light(vec4(light, 0.0), target_of_found(path, 0), has_mark(path, IS_CAUGHT), 0.0);
}
