// One output, from the sums of the paths' light: colour = A * ambient + direct + emission. The paths know the true
// occlusion, so the ambient light is theirs over the A of the default sliders.
#ifdef CATCHERS
#include "lib/world.glsl"
#endif
#include "lib/common.glsl"

uniform sampler2D sum_map0;
uniform sampler2D sum_map1;
uniform sampler2D sum_map2;
uniform sampler2D sum_map3;
uniform sampler2D sum_map4;
uniform vec4 u_plain_weights;  // of the first four sums, as they are
uniform vec4 u_ambient_weights;
uniform vec2 u_last_weights;  // both, of the fifth
uniform float u_samples;
uniform sampler2D occlusion_map;
uniform sampler2D calibrated_map;
uniform float u_occluded_from;  // the first column that AO applies to
uniform vec3 u_tint;
uniform float u_shows_ratio;  // in place of all that, as the Shadow Catcher pass does
#ifdef CATCHERS
uniform sampler2D caught_map;
uniform sampler2D bare_map;  // what the catchers get when they are alone
uniform vec3 u_catcher_weights;  // on the world behind them; on their alpha, even and by their light
#endif
out vec4 out_color;

#define DARKEST_OCCLUSION 1e-4

#define own_texel(map) texelFetch(map, min(ivec2(gl_FragCoord.xy), textureSize(map, 0) - 1), 0)

void main() {
  mat4 sums = mat4(own_texel(sum_map0), own_texel(sum_map1), own_texel(sum_map2), own_texel(sum_map3));
  vec3 plain = (sums * u_plain_weights + own_texel(sum_map4) * u_last_weights.x).rgb;
  vec3 ambient = (sums * u_ambient_weights + own_texel(sum_map4) * u_last_weights.y).rgb;
  vec3 occlusion = gl_FragCoord.x > u_occluded_from ? mix(vec3(own_texel(occlusion_map).x), vec3(1.0), u_tint) : vec3(1.0);
  ambient *= max(occlusion, DARKEST_OCCLUSION) / max(own_texel(calibrated_map).x, DARKEST_OCCLUSION);
  out_color = vec4((plain + ambient) / u_samples, clamp01(1.0 - sums[0].a / u_samples));
  vec3 shadow = vec3(1.0);
#ifdef CATCHERS
  vec4 caught = own_texel(caught_map);
  vec4 bare = own_texel(bare_map);
  vec3 ratio = bare.a > 0.0 && caught.a > 0.0 ? (caught.rgb / caught.a + 1e-9) / (bare.rgb / bare.a + 1e-9) : vec3(1.0);
  float share = caught.a / u_samples;
  vec3 behind = world_radiance(-toward_eye(view_to_world(view_position(gl_FragCoord.xy, 1.0))), CAMERA_RAY);
  out_color.rgb += share * ratio * behind * u_catcher_weights.x;
  out_color.a = clamp01(out_color.a - share * dot(u_catcher_weights.yz, vec2(1.0, clamp01(mean_of(ratio)))));
  shadow = mix(shadow, ratio, share);
#endif
  out_color = u_shows_ratio > 0.0 ? vec4(shadow, 1.0) : out_color;
}
