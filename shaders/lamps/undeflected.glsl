// Multiplies a transmittance map's alpha by the share of the light that its glass does not turn aside.
#include "lib/dielectric.glsl"

uniform sampler2D deflection_map;
uniform float u_lamp_angle;
out vec4 out_share;

void main() {
  vec4 deflection = texelFetch(deflection_map, ivec2(gl_FragCoord.xy), 0);
  out_share = vec4(1.0, 1.0, 1.0, undeflected_share(deflection, u_lamp_angle));
}
