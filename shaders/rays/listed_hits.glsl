// Makes up the path of each hit of a list, so that its material can be run.
#include "rays/path.glsl"

layout(rgba32f) readonly uniform image2D point_map;  // and its footprint, which is 0 past the list's end
layout(rgba32f) readonly uniform image2D direction_map;
out uvec4 out_ray;
out uvec4 out_path;
out float out_weight;

void main() {
  vec4 point = imageLoad(point_map, ivec2(gl_FragCoord.xy));
  Path path = new_path(point.xyz, unit_or(imageLoad(direction_map, ivec2(gl_FragCoord.xy)).xyz, vec3(0.0, 0.0, 1.0)), DIFFUSE_RAY);
  path.width = point.w;
  path.roughness = 1.0;
  path.depths.z = 1;  // as in lib/fragment.glsl
  pack_path(path, out_ray, out_path);
  out_weight = float(point.w > 0.0);
}
