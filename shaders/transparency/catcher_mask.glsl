// Turns "a shadow catcher was drawn here" into a depth, for the passes that light it alone to test against.
#include "lib/gbuffer_layout.glsl"

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32ui) readonly uniform uimage2D material_map;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool catches = (unpack_material(imageLoad(material_map, pixel)).object_bits & uint(CATCHER_BIT)) != 0u;
  gl_FragDepth = float(!catches || imageLoad(depth_map, pixel).x == 0.0);
}
