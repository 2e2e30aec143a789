// Caps the radiance around the sun. What is cut off here shines as a lamp instead.
#include "lib/equirect.glsl"

uniform sampler2D radiance_map;
uniform vec4 u_sun_cone;  // direction and cosine
uniform float u_ceiling;
out vec4 out_radiance;

void main() {
  vec3 radiance = texelFetch(radiance_map, ivec2(gl_FragCoord.xy), 0).rgb;
  vec3 direction = from_equirect(gl_FragCoord.xy / vec2(textureSize(radiance_map, 0)));
  float kept = min(u_ceiling / max(mean_of(radiance), 1e-30), 1.0);
  out_radiance = vec4(radiance * (dot(direction, u_sun_cone.xyz) >= u_sun_cone.w ? kept : 1.0), 1.0);
}
