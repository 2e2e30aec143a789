// The Ambient Occlusion node. Only the camera's view and ray hits are given the ray query.
#ifdef RAY_QUERY
#include "lib/noise.glsl"
#include "rays/occlusion.glsl"

// `side` is -1 for rays into the solid.
float node_occlusion(ShadingPoint point, vec3 normal, float reach, float count, float side, float only_local) {
  vec3 geometric_normal = side * point.true_normal;
  Ray ray = ambient_ray(point.offset + geometric_normal * point.clearance, normal, max(reach, 0.0));
  ray.only_record = only_local > 0.0 ? instance_index : -1;
  vec2 noise = fract(tiled_noise(ivec2(gl_FragCoord.xy) + u_frame_offset) + float(u_dither.x) * R2_STEP);
  // The radiance cache averages many vertices, so each needs few rays.
  return open_directions(ray, side * normal, geometric_normal, point.ray == DIFFUSE_RAY ? 2 : int(count), noise).w;
}
#else
float node_occlusion(ShadingPoint point, vec3 normal, float reach, float count, float side, float only_local) {
  return 1.0;
}
#endif
