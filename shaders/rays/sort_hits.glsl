// Gives each hit its shader's number plus 1, as a value and as a mask's level. The other pixels get 0.
#include "rays/scene.glsl"

layout(rgba32f) readonly uniform image2D hit_map;
layout(r32f) readonly uniform image2D weight_map;  // above zero where a ray was traced
out float out_shader;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 hit = imageLoad(hit_map, pixel);
  bool hits = imageLoad(weight_map, pixel).x > 0.0 && hit.x >= 0.0;
  ivec2 items = hits ? ivec2(hit.xy) : ivec2(0);
  int slot = hits ? int(imageLoad(mesh_tree_map, item_texel(items.y) + ivec2(2, 0)).w) : 0;
  out_shader = hits ? float(part_at(instance_at(items.x).first_part + slot).shader + 1) : 0.0;
  gl_FragDepth = hits ? out_shader / float(MASK_LEVELS) : 1.0;
}
