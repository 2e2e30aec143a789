// Takes each pixel's line of sight through one more layer. At glass it ends, and with REFRACTS a ray takes over.
// With SEES_THROUGH its light goes straight on, but is counted apart, since glass covers the film.
#include "lib/surface_buffer.glsl"
#include "lib/transmittance.glsl"
#include "transparency/shares.glsl"

layout(rgba32ui) readonly uniform uimage2D transmittance_map;
#ifndef FIRST
layout(rgba32f) readonly uniform image2D blocked_map;
#ifdef SEES_THROUGH
layout(rgba32f) readonly uniform image2D glass_share_map;
#endif
#endif
uniform float u_film_roughness;  // glass up to this roughness shows the transparent film

out vec4 out_blocked;  // what the line of sight has lost
out vec4 out_share;  // of this layer's light, and of its cover
out float out_open_depth;  // the layer's, where the line goes on
#ifdef GLASS
out vec4 out_glass_share;  // of the light behind the glass; and with SEES_THROUGH, how much of that sees the film
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 straight = vec3(1.0);
  vec4 behind_glass = vec4(0.0);
#ifndef FIRST
  straight -= imageLoad(blocked_map, pixel).rgb;
#ifdef SEES_THROUGH
  behind_glass = imageLoad(glass_share_map, pixel);
#endif
#endif
  SurfacePoint point = surface_point(pixel);
  Transmittance t = unpack_transmittance(point.depth > 0.0 ? imageLoad(transmittance_map, pixel) : uvec4(0xffffffffu, 0u, 0u, 0u));
  vec3 passed = straight * t.clear;
  vec3 fog_light;
  vec3 arriving = straight * medium_transmittance(point.offset, fog_light);
  out_blocked = vec4(1.0 - passed, 0.0);
  out_share = vec4((arriving + behind_glass.rgb) * t.weight, open_share(straight) - open_share(passed));
#ifdef REFRACTS
  out_glass_share = vec4(arriving * t.transmitted, 0.0);
#endif
#ifdef SEES_THROUGH
  vec3 transmitted = t.roughness <= u_film_roughness ? t.transmitted : vec3(0.0);
  behind_glass.a = behind_glass.a * mean_of(t.clear + transmitted) + mean_of(straight * transmitted);
  behind_glass.rgb = behind_glass.rgb * (t.clear + t.transmitted) + straight * t.transmitted;
  out_glass_share = behind_glass;
#endif
  out_open_depth = max_of(passed + behind_glass.rgb) > 0.0 ? point.depth : 0.0;
}
