// A shadow catcher's light over what it would get if only the catchers were there. Alpha marks a catcher.
#include "lib/surface_buffer.glsl"

layout(rgba32f) readonly uniform image2D picture_map;
layout(rgba32f) readonly uniform image2D bare_picture_map;
out vec4 out_ratio;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 bare = imageLoad(bare_picture_map, pixel);
  bool catches = (unpack_material(imageLoad(material_map, pixel)).object_bits & uint(CATCHER_BIT)) != 0u && bare.a > 0.0;
  vec3 ratio = imageLoad(picture_map, pixel).rgb / max(bare.rgb, 1e-20);
  // A colour that the catcher or its light lacks darkens as the others do.
  vec3 known = vec3(greaterThan(bare.rgb, vec3(1e-20)));
  float others = max_of(known) > 0.0 ? mean_of(min(ratio, 1e6) * known) / mean_of(known) : 1.0;
  out_ratio = catches ? vec4(mix(vec3(others), min(ratio, 1e6), known), 1.0) : vec4(1.0, 1.0, 1.0, 0.0);
}
