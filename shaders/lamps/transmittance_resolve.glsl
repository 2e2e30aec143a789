// Turns the sums of lamps/transmittance_map.glsl into a tint, and the share of the light that is not turned aside.
#include "lib/dielectric.glsl"

uniform sampler2D optical_depth_map;
uniform sampler2D deflection_map;
uniform int u_left;  // of this layer in the target
uniform float u_lamp_angle;
out vec4 out_passing;

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy) - ivec2(u_left, 0);
  vec3 tint = exp(-clamp(texelFetch(optical_depth_map, texel, 0).rgb, 0.0, 80.0));
  out_passing = vec4(tint, undeflected_share(texelFetch(deflection_map, texel, 0), u_lamp_angle));
}
