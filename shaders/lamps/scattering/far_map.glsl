// Reads the points that lamps/scattering/far_side.glsl has found for solids.
#include "lobes/subsurface.glsl"

layout(rgba32f) readonly uniform image2D far_point_map;

struct FarPoint {
  bool exists;
  vec3 offset;
  vec3 normal;
  Slab slab;
};

FarPoint far_point_at(ivec2 pixel, vec3 near_offset, Material material) {
  vec4 texel = imageLoad(far_point_map, pixel);
  bool exists = texel.w > 0.0 && subsurface_share(material.records) > 0.0 && record_of(material.records, TRANSLUCENT_RECORD) == 0u;
  FarPoint far;
  far.exists = exists;
  far.offset = exists ? texel.xyz : near_offset;
  far.normal = unpack_unit_vector(exists ? texel.w : 1.0);
  far.slab = slab_of(exists ? abs(dot(far.offset - near_offset, far.normal)) : 1e20, mean_free_path(material.records), material.diffuse);
  return far;
}
