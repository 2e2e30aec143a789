// The environment without its sun.
#include "lib/equirect.glsl"
#include "world/sun_cap.glsl"

uniform sampler2D radiance_map;
out vec4 out_radiance;

void main() {
  vec3 radiance = texelFetch(radiance_map, ivec2(gl_FragCoord.xy), 0).rgb;
  vec3 direction = from_equirect(gl_FragCoord.xy / vec2(textureSize(radiance_map, 0)));
  out_radiance = vec4(without_sun(radiance, direction), 1.0);
}
