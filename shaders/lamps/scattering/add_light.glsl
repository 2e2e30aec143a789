// The lamps' light that comes through a sheet or, spread out, from under the surface.
#include "lib/noise.glsl"
#include "lib/reflectance.glsl"
#include "lib/surface_buffer.glsl"
#include "lobes/wide.glsl"
#include "lamps/scattering/far_map.glsl"

uniform sampler2D far_light_map;
#ifdef DIFFUSES
#include "lamps/scattering/rings.glsl"

layout(rgba32f) readonly uniform image2D entering_map;
layout(rgba32f) readonly uniform image2D place_map;
uniform ivec2 u_frame_offset;
uniform vec2 u_sequence;
uniform float u_reach;
#endif
out vec4 out_light;  // alpha as in lamps/lamp.glsl

#ifdef DIFFUSES
// From this variance of the taps, over their mean's square, a pixel needs all its samples.
#define GRAINY 0.02

vec4 diffused_light(ivec2 pixel, SurfacePoint point, Material material) {
  float width = footprint_at_depth(point.depth);
  Rings rings = rings_for(material, width, u_reach);
  vec3 weights = middle_weight(rings);
  vec3 own = imageLoad(entering_map, pixel).rgb;
  vec3 total = weights * own;
  float squares = weights.r * squared(own.r);
  vec2 noise = fract(tiled_noise(pixel + u_frame_offset) + u_sequence);
  vec2 direction = on_circle(0.5 * noise.x);
  float inner = rings.first;
  for (int i = 0; i < 2 * rings.count; i++) {
    float radius = inner * mix(1.0, rings.growth, noise.y);
    ivec2 tap = clamp(ivec2(gl_FragCoord.xy + direction * radius / width), ivec2(0), imageSize(entering_map) - 1);
    vec4 light = imageLoad(entering_map, tap);
    vec3 weight = light.a > 0.0 ? tap_weight(rings, inner, radius, distance(imageLoad(place_map, tap).xyz, point.offset)) : vec3(0.0);
    total += weight * light.rgb;
    weights += weight;
    squares += weight.r * squared(light.r);
    direction = (i & 1) == 0 ? -direction : turned(direction, GOLDEN_TURN);
    inner *= (i & 1) == 0 ? 1.0 : rings.growth;
  }
  vec3 mean = total / weights;
  return vec4(mean, float(squares / weights.r > (1.0 + GRAINY) * squared(mean.r) + 1e-8));
}
#endif

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Material material = material_at(pixel);
  bool is_sheet = max_of(translucent_share(material.records)) > 0.0 && imageLoad(far_point_map, pixel).w > 0.0;
  out_light = is_sheet ? texelFetch(far_light_map, min(pixel, textureSize(far_light_map, 0) - 1), 0) : vec4(0.0);
#ifdef DIFFUSES
  SurfacePoint point = surface_point(pixel);
  vec3 N = facing_normal(unpack_normal(imageLoad(surface_map, pixel).y), point.V, LEAST_NOV);
  float share = subsurface_share(material.records);
  out_light += diffused_light(pixel, point, material) * vec4(share * reflectance_of(material, dot(N, point.V)).diffuse, float(share > 0.0));
#endif
}
