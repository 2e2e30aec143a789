// Marches rays through the voxel grids, a voxel at a step, but for empty bricks.
#include "lib/view.glsl"
#include "occlusion/voxel_grid.glsl"

layout(r32ui) readonly uniform uimage2D voxel_map;
uniform vec3 u_grid_eye;  // depth of field moves each sample's eye away from it
uniform vec4 u_grid_corners[MOST_VOXEL_GRIDS];  // the low corner, from u_grid_eye, and the voxel's size
uniform ivec4 u_grid_shapes[MOST_VOXEL_GRIDS];
uniform vec4 u_served_lows[MOST_VOXEL_GRIDS];  // the receivers whose rays stay inside the grid
uniform vec4 u_served_highs[MOST_VOXEL_GRIDS];

struct VoxelRays {
  vec3 start;  // the receiver, in voxels
  vec3 normal;  // the geometric one
  float reach;  // of a ray, in voxels; 0 where no grid serves the receiver
  ivec4 shape;
};

// In the finest grid that serves a point, which is given in world space, from the eye.
// Each step crosses a voxel at least, and no ray is nearly this many voxels long.
#define MOST_VOXEL_STEPS 128

VoxelRays voxel_rays_from(vec3 from_eye, vec3 geometric_normal, float radius) {
  vec3 offset = from_eye + place_difference(u_eye, u_grid_eye);
  VoxelRays rays;
  rays.start = vec3(0.0);
  rays.normal = geometric_normal;
  rays.reach = 0.0;
  rays.shape = ivec4(0);
  for (int i = MOST_VOXEL_GRIDS - 1; i >= 0; i--) {
    if (all(greaterThan(offset, u_served_lows[i].xyz)) && all(lessThan(offset, u_served_highs[i].xyz))) {
      rays.start = (offset - u_grid_corners[i].xyz) / u_grid_corners[i].w;
      rays.reach = radius / u_grid_corners[i].w;
      rays.shape = u_grid_shapes[i];
    }
  }
  return rays;
}

uint brick_at(VoxelRays rays, ivec3 voxel) {
  bool inside = is_in_grid(voxel, rays.shape);
  uint brick = imageLoad(voxel_map, brick_texel(inside ? brick_of(voxel, rays.shape) : 0)).x;
  return inside ? brick : 0u;
}

bool is_filled(VoxelRays rays, vec3 cell) {
  return ((brick_at(rays, ivec3(cell)) >> uint(bit_of(ivec3(cell)))) & 1u) != 0u;
}

// The first step from `along` on that lies in a filled voxel, or one beyond the ray's reach.
float next_filled(VoxelRays rays, vec3 direction, float along) {
  // Voxels that touch the receiver's own plane are that surface.
  float clearance = 0.5 * dot(abs(rays.normal), vec3(1.0)) + 0.1;
  vec3 rising = step(0.0, direction);
  vec3 inverse_direction = (2.0 * rising - 1.0) / max(abs(direction), 1e-6);
  vec3 exits = (rising * vec3(BRICK) * vec3(rays.shape.xyz) - rays.start) * inverse_direction;
  float end = min(rays.reach, min(exits.x, min(exits.y, exits.z)));
  bool met = false;
  for (int taken = 0; taken < MOST_VOXEL_STEPS && !met && along < end; taken++) {
    vec3 cell = floor(rays.start + direction * along);
    uint brick = brick_at(rays, ivec3(cell));
    met = ((brick >> uint(bit_of(ivec3(cell)))) & 1u) != 0u && dot(cell + 0.5 - rays.start, rays.normal) > clearance;
    // The steps within an empty brick are left out.
    exits = ((floor(cell / vec3(BRICK)) + rising) * vec3(BRICK) - rays.start) * inverse_direction;
    float steps = brick == 0u ? max(ceil(min(exits.x, min(exits.y, exits.z)) - along), 1.0) : 1.0;
    along += met ? 0.0 : steps;
  }
  return met ? along : max(along, rays.reach);
}
