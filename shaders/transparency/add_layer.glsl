// Adds a layer's share of one output: its own value and, with REFRACTED, what its rays have found.
layout(rgba32f) readonly uniform image2D picture_map;
layout(rgba32f) readonly uniform image2D share_map;
#ifdef REFRACTED
#include "lib/traced_map.glsl"

layout(rgba32f) readonly uniform image2D glass_share_map;
#endif
#ifdef FOG_LIGHT
#include "lib/fog.glsl"
#include "lib/surface_buffer.glsl"
#endif
out vec4 out_value;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 share = imageLoad(share_map, pixel);
#ifndef LIGHT
  share.rgb = share.aaa;
#endif
  out_value = max(share.r + share.g + share.b, share.a) > 0.0 ? share * imageLoad(picture_map, pixel) : vec4(0.0);
#ifdef FOG_LIGHT
  // That of the line of sight which ends here.
  vec3 left = vec3(1.0);
  vec3 fog_light;
  pass_fog(surface_point(pixel).offset, left, fog_light);
  out_value.rgb += share.a * fog_light;
#endif
#ifdef REFRACTED
  vec3 glass_share = imageLoad(glass_share_map, pixel).rgb;
  TracedLight refracted = traced_light_at(pixel);
  out_value += vec4(glass_share * refracted.radiance, -mean_of(glass_share) * refracted.open);
#endif
}
