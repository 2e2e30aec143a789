// After Reinbothe et al. 2009: cosine-distributed rays of length R. Close to the surface, where voxels
// are too coarse, a ray tests the depth buffer. All of it tests the real geometry's voxels.
#include "occlusion/estimators/point_test.glsl"
#include "occlusion/voxel_grid.glsl"

#define MOST_GRIDS 4
#define SCREEN_VOXELS 2.5
#define SCREEN_STEPS 3

layout(r32ui) readonly uniform uimage2D voxel_map;
uniform vec3 u_grid_eye;  // depth of field moves each sample's eye away from it
uniform vec4 u_grid_corners[4];  // the low corner, from u_grid_eye, and the voxel's size
uniform ivec4 u_grid_shapes[4];
uniform vec4 u_served_lows[4];  // the receivers whose rays stay inside the grid
uniform vec4 u_served_highs[4];

struct Grid {
  vec3 start;  // the receiver, in voxels
  vec3 normal;
  float ray_length;  // of a ray, in voxels; 0 where no grid reaches
  ivec4 shape;
};

Grid finest_grid(Receiver p) {
  vec3 offset = view_to_world(p.position) + (u_eye - u_grid_eye);
  Grid grid;
  grid.start = vec3(0.0);
  grid.normal = view_to_world(p.facet_normal);
  grid.ray_length = 0.0;
  grid.shape = ivec4(0);
  for (int i = MOST_GRIDS - 1; i >= 0; i--) {
    if (all(greaterThan(offset, u_served_lows[i].xyz)) && all(lessThan(offset, u_served_highs[i].xyz))) {
      grid.start = (offset - u_grid_corners[i].xyz) / u_grid_corners[i].w;
      grid.ray_length = p.radius / u_grid_corners[i].w;
      grid.shape = u_grid_shapes[i];
    }
  }
  return grid;
}

bool hits_screen(Receiver p, vec3 direction, float reach, float phase) {
  bool hit = false;
  for (int i = 0; i < SCREEN_STEPS; i++) {
    float along = reach * (float(i) + phase) / float(SCREEN_STEPS);
    hit = hit || is_blocked(p, direction * along, 2.0 * along);
  }
  return hit;
}

bool hits_grid(Grid grid, vec3 direction, float phase) {
  // Voxels that touch the receiver's own plane are that surface.
  float clearance = 0.5 * dot(abs(grid.normal), vec3(1.0)) + 0.1;
  for (float along = 0.5 + phase; along < grid.ray_length; along += 1.0) {
    vec3 cell = floor(grid.start + direction * along);
    ivec3 voxel = ivec3(cell);
    bool inside = is_in_grid(voxel, grid.shape);
    uint brick = imageLoad(voxel_map, brick_texel(inside ? brick_of(voxel, grid.shape) : 0)).x;
    if (inside && ((brick >> uint(bit_of(voxel))) & 1u) != 0u && dot(cell + 0.5 - grid.start, grid.normal) > clearance) {
      return true;
    }
  }
  return false;
}

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  Grid grid = finest_grid(p);
  mat3 basis = basis_about(p.normal);
  float screen_reach = SCREEN_VOXELS / max(grid.ray_length, SCREEN_VOXELS);
  vec3 arriving = vec3(1e-20);
  vec3 all_light = vec3(1e-20);
  for (int i = 0; i < u_taps; i++) {
    vec3 direction = basis * cosine_direction(stratified(p, i));
    float phase = fract(p.turn + float(i) * 0.754878);
    bool hit = hits_screen(p, direction, screen_reach, phase) || hits_grid(grid, view_to_world(direction), phase);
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
