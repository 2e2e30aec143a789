// Draws a point on a light for each vertex.
#include "lights/light.glsl"
#include "paths/light_sample.glsl"
#include "paths/random.glsl"
#include "paths/vertex.glsl"

out vec4 out_origin;
out vec4 out_direction;
out vec4 out_light;
out vec4 out_hit;

void main() {
  Vertex v = vertex_at(ivec2(gl_FragCoord.xy));
  vec3 point = takes_light(v) ? v.point : vec3(0.0);
  vec3 N = takes_any_side(v) ? vec3(0.0) : v.normal;
  LightSample s = sample_light(point, N, receiver_of(v), random_pair(FOR_LIGHT_POINT), random_pair(FOR_LIGHT_AND_SHADOW).x);
  out_origin = vec4(point, s.reach);
  out_direction = vec4(s.L, s.pdf);
  vec3 radiance = s.hit.x < 0.0 ? s.radiance : vec3(1.0);
  out_light = vec4(takes_light(v) ? sanitized(radiance * s.weight, 1e30) : vec3(0.0), pack_source(s.source, s.flags));
  out_hit = takes_light(v) ? s.hit : vec4(NO_HIT, 0.0, 0.0, 0.0);
}
