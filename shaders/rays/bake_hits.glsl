// Makes up a hit for each texel of the opacity map's tiles: its primitive, met head on.
#include "rays/scene.glsl"
#include "rays/path.glsl"

layout(rgba32f) readonly uniform image2D list_map;  // each tile's instance and primitive
uniform int u_first_row;
uniform int u_side;
uniform int u_tiles;
uniform int u_ray;
uniform float u_shader;
out uvec4 out_ray;
out uvec4 out_path;
out vec4 out_hit;
out float out_shader;

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy) + ivec2(0, u_first_row);
  int tile = min(texel.y / u_side * (OPACITY_MAP_WIDTH / u_side) + texel.x / u_side, u_tiles - 1);
  vec2 items = imageLoad(list_map, list_texel(tile, ITEM_ROW_BITS)).xy;
  RayHit hit;
  hit.t = 0.0;
  hit.instance = int(items.x);
  hit.primitive = int(items.y);
  hit.uv = vec2(texel % u_side) / float(u_side - 1);
  Instance instance = instance_at(hit.instance);
  HitSurface s = surface_of(hit, instance.offset, vec3(0.0, 0.0, -1.0));
  vec3 outward = s.backfacing ? -s.normal : s.normal;
  Path path = new_path(s.local_position * inverse(instance.to_object) + instance.offset, -outward, u_ray);
  pack_path(path, out_ray, out_path);
  out_hit = vec4(items, hit.uv);
  out_shader = u_shader;
}
