// Adds the world, for the paths that have left the scene.
#include "lights/light.glsl"
#include "paths/sums.glsl"
#include "paths/vertex.glsl"

uniform float u_camera_sees_world;
uniform float u_clear_film;
uniform float u_backdrop;  // above 0, glass shows this radiance in place of the film

void main() {
  Vertex v = vertex_at(ivec2(gl_FragCoord.xy));
  if (!v.has_escaped) {
    discard;
  }
  Path path = v.path;
  ShadingPoint point = new_point(path.kind);
  point.depths = path.depths;
  point.diffuse_depth = path.diffuse_depth;
  point.is_singular = has_mark(path, IS_SINGULAR);
  vec3 radiance = world_radiance_for(point, path.direction);
  radiance *= power_heuristic(path.pdf, world_weighing_pdf(path.origin, last_normal(path), path.direction));
  bool is_film = u_clear_film > 0.0 && has_mark(path, SEES_FILM);
  bool is_backdrop = is_film && u_backdrop > 0.0 && path.kind != CAMERA_RAY;
  radiance = is_backdrop ? vec3(u_backdrop) : is_film ? vec3(0.0) : radiance;
  radiance *= path.kind == CAMERA_RAY ? u_camera_sees_world : float((u_world_flags & lighting_flag(path)) != 0);
  vec3 light = clamped(path.throughput * radiance, bounces_of(path));
  add_light(vec4(light, 0.0), target_of_found(path, FROM_WORLD), is_caught(v), is_film && !is_backdrop && !is_caught(v) ? mean_of(path.throughput) : 0.0);
}
