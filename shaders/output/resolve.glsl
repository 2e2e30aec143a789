// The mean of an output's samples. The depth it writes marks where the background shows.
#include "output/sample_shares.glsl"

layout(rgba32f) readonly uniform image2D full_map;
#ifdef PARTIAL
layout(rgba32f) readonly uniform image2D partial_map;
#endif
uniform vec4 u_background;
out vec4 out_mean;

void main() {
  vec3 shares = sample_shares();
  vec4 mean = shares.x * imageLoad(full_map, canvas_pixel()) + shares.z * u_background;
#ifdef PARTIAL
  mean += shares.y * imageLoad(partial_map, canvas_pixel());
#endif
  // Rounding must not leave an opaque pixel, or an open one's AO, just short of 1.
  out_mean = mix(mean, vec4(1.0), lessThan(abs(mean - 1.0), vec4(2e-6)));
  gl_FragDepth = float(shares.z == 0.0);
}
