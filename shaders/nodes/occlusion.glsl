// The Ambient Occlusion node. Its rays go as the VOXEL estimator's do: through a depth map while voxels are
// too coarse for them, and through the voxel grids. Only the G-buffer is given those.
#ifdef NODE_OCCLUSION
#include "lib/noise.glsl"
#include "occlusion/voxel_rays.glsl"

#define NODE_MAP_VOXELS 2.5
#define NODE_MAP_STEPS 4
#define NODE_FEWEST_VOXELS 5.0
#define NODE_MOST_VOXELS 160.0

// Drawn from u_grid_eye, once for all of a frame's samples.
layout(r32f) readonly uniform image2D seen_depth_map;
uniform mat3 u_to_seen;
uniform vec4 u_seen_plane;

// Whether a ray has crossed the surface in the depth map. `side` is -1 for one that starts inside.
bool has_crossed(vec3 start, vec3 ray, vec3 geometric_normal, float side) {
  vec3 end = start + ray;
  vec2 pixel = floor(clamp((end.xy / spread_at(-end.z) - u_seen_plane.zw) / u_seen_plane.xy, -1.0, 1e6));
  ivec2 size = imageSize(seen_depth_map);
  float depth = imageLoad(seen_depth_map, clamp(ivec2(pixel), ivec2(0), size - 1)).x;
  vec3 surface = vec3(((pixel + 0.5) * u_seen_plane.xy + u_seen_plane.zw) * spread_at(depth), -depth);
  float beyond = side * (surface.z - end.z);
  // The surface that the ray leaves must not stop it, where the pixel's centre is a little off the ray.
  bool is_another = dot(surface - start, geometric_normal) > 0.02 * length(ray) - 1e-4 * start.z;
  bool crossed = depth > 0.0 ? is_another && beyond > 0.0 && (side < 0.0 || beyond < 2.0 * length(ray)) : side < 0.0;
  return crossed && end.z < 0.0 && is_inside(ivec2(pixel), size);
}

float node_occlusion(ShadingPoint point, vec3 normal, float reach, float count, float side) {
  vec3 geometric_normal = side * point.true_normal;
  VoxelRays rays = voxel_rays_from(point.offset, geometric_normal, reach);
  float map_reach = rays.reach < NODE_FEWEST_VOXELS ? reach : reach * NODE_MAP_VOXELS / rays.reach;
  rays.reach = rays.reach < NODE_FEWEST_VOXELS ? 0.0 : min(rays.reach, NODE_MOST_VOXELS);
  vec3 start = u_to_seen * (point.offset + (u_eye - u_grid_eye));
  mat3 basis = basis_about(side * normal);
  vec2 noise = fract(tiled_noise(ivec2(gl_FragCoord.xy) + u_frame_offset) + float(u_dither.x) * R2_STEP);
  float blocked = 0.0;
  for (float i = 0.0; i < count; i += 1.0) {
    float spread = (i + noise.y) / count;
    vec3 direction = basis * vec3(on_circle(fract(noise.x + i * GOLDEN_RATIO)) * sqrt(spread), sqrt(max(1.0 - spread, 0.0)));
    float phase = fract(noise.x + noise.y + i * R2_STEP.x);
    bool hit = next_filled(rays, direction, 0.5 + phase) < rays.reach;
    for (int j = 0; j < NODE_MAP_STEPS; j++) {
      // The last step is the ray's end, which is what most often lies behind a surface.
      float along = map_reach * min((float(j) + 0.5 + phase) / (float(NODE_MAP_STEPS) - 0.5), 1.0);
      hit = hit || has_crossed(start, u_to_seen * direction * along, u_to_seen * geometric_normal, side);
    }
    blocked += float(hit);
  }
  return reach > 0.0 ? 1.0 - blocked / count : 1.0;
}
#else
float node_occlusion(ShadingPoint point, vec3 normal, float reach, float count, float side) {
  return 1.0;
}
#endif
