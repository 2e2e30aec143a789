// After Reinbothe et al. 2009: cosine-distributed rays of length R. Close to the surface, where voxels
// are too coarse, a ray tests the depth buffer. All of it tests the real geometry's voxels.
#include "occlusion/estimators/point_test.glsl"
#include "occlusion/voxel_rays.glsl"

#define SCREEN_VOXELS 2.5
#define SCREEN_STEPS 3
#define OWN_SURFACE_VOXELS 4.0

uniform float u_all_seen;  // 1 if the depth map shows everything in view that the grids hold

bool hits_screen(Receiver p, vec3 direction, float reach, float phase) {
  bool hit = false;
  for (int i = 0; i < SCREEN_STEPS; i++) {
    float along = reach * (float(i) + phase) / float(SCREEN_STEPS);
    hit = hit || is_blocked(p, direction * along, 2.0 * along);
  }
  return hit;
}

// How many voxels of open air the camera sees behind a point. Negative where it is hidden, or out of view.
float air_behind(Receiver p, VoxelRays rays, vec3 direction, float along) {
  float voxel = p.radius / rays.reach;
  vec3 point = p.position + direction * (along * voxel);
  ivec2 pixel = ivec2(floor(clamp(pixel_of(point), -1.0, 1e6)));
  float depth = imageLoad(depth_map, clamp(pixel, ivec2(0), u_view_size - 1)).x;
  return !is_inside(pixel, u_view_size) || point.z >= 0.0 ? -1.0 : depth > 0.0 ? (depth + point.z) / voxel : 1e6;
}

// A voxel juts out of its surface by up to its own size, which makes relief rougher and thin parts thicker.
// A hit is no hit if the camera sees that the ray is in open air there, and a step before and after.
bool is_seen_to_miss(Receiver p, VoxelRays rays, vec3 direction, float along) {
  float air = air_behind(p, rays, direction, along);
  float around = min(air_behind(p, rays, direction, max(along - 1.0, 0.5)), air_behind(p, rays, direction, along + 1.0));
  // The depth map lacks a sheet that it sees edge on, which the voxels before or behind give away.
  vec3 place = rays.start + view_to_world(direction) * along;
  vec3 to_eye = OWN_SURFACE_VOXELS * view_to_world(p.toward_eye);
  bool is_shown = air < OWN_SURFACE_VOXELS || (u_all_seen > 0.5 && !is_filled(rays, floor(place - to_eye)));
  return min(air, around) > 0.0 && is_shown && !is_filled(rays, floor(place + to_eye));
}

bool hits_grid(Receiver p, VoxelRays rays, vec3 direction, float phase) {
  bool pixels_are_finer = p.screen_radius.x > 0.7 * rays.reach;
  float along = phase - 0.5;
  int vetoes = 0;
  do {
    along = next_filled(rays, view_to_world(direction), along + 1.0);
  } while (++vetoes < MOST_VOXEL_STEPS && along < rays.reach && pixels_are_finer && is_seen_to_miss(p, rays, direction, along));
  return along < rays.reach;
}

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  VoxelRays rays = voxel_rays_from(view_to_world(p.position), view_to_world(p.geometric_normal), p.radius);
  mat3 basis = basis_about(p.normal);
  float screen_reach = SCREEN_VOXELS / max(rays.reach, SCREEN_VOXELS);
  vec3 arriving = vec3(1e-20);
  vec3 all_light = vec3(1e-20);
  for (int i = 0; i < u_taps; i++) {
    vec3 direction = basis * cosine_direction(stratified(p, i));
    float phase = fract(p.turn + float(i) * R2_STEP.x);
    bool hit = hits_screen(p, direction, screen_reach, phase) || hits_grid(p, rays, direction, phase);
    add_occluder(o, float(hit), direction);
#ifdef DIRECTIONAL
    vec3 light = environment_tile(to_octahedron(view_to_world(direction)), 3);
    arriving += hit ? vec3(0.0) : light;
    all_light += light;
#endif
  }
  o.open_light = arriving / all_light;
  return scaled(o, 1.0 / float(u_taps));
}
