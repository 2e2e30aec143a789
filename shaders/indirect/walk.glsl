// One step of the random walks that place the radiance cache's vertices.
#include "indirect/diffuse_ray.glsl"

layout(rgba32f) readonly uniform image2D origin_map;  // and the ray's reach
layout(rgba32f) readonly uniform image2D direction_map;  // and a random number
uniform float u_from_camera;
uniform float u_is_selective;  // some things are seen by glossy rays alone, and need vertices too
out vec4 out_hit;
out vec4 out_point;  // and the shader
out vec4 out_normal;  // and the distance
out vec4 out_direction;  // and the share of the light that gets there

void main() {
  vec4 origin = imageLoad(origin_map, ivec2(gl_FragCoord.xy));
  vec4 direction = imageLoad(direction_map, ivec2(gl_FragCoord.xy));
  Ray ray = diffuse_ray(origin.xyz, unit_or(direction.xyz, vec3(0.0, 0.0, 1.0)), origin.w);
  bool is_glossy = u_is_selective > 0.0 && fract(64.0 * direction.w) < 0.3;
  ray.kind = u_from_camera > 0.0 ? CAMERA_RAY : is_glossy ? GLOSSY_RAY : DIFFUSE_RAY;
  ray.culling_kind = ray.kind;
  ray.required_flags = ray.kind == DIFFUSE_RAY ? ray.required_flags : 0;
  RayEnd end = follow(ray, false, direction.w);
  out_hit = vec4(float(end.hit.instance), float(end.hit.primitive), end.hit.uv);
  out_point = vec4(end.point, float(end.shader));
  out_normal = vec4(end.normal, distance(end.point, origin.xyz));
  out_direction = vec4(end.direction, mean_of(end.tint));
}
