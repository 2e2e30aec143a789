// A few samples do not reach the pixel filter's faint tail. Beside something far brighter, such as a window, that
// tail is all that shows of the edge's slope, so each pixel passes it on to its much darker neighbours.
#include "lib/common.glsl"

layout(rgba32ui) readonly uniform uimage2D bits_map;  // of the samples' mean
uniform ivec2 u_size;
uniform float u_tail;
out vec4 out_mean;

#define STARK_CONTRAST 4.0

vec3 passed(vec4 giver, vec4 taker) {
  float excess = 1.0 - STARK_CONTRAST * max_of(taker.rgb) / max(max_of(giver.rgb), 1e-30);
  return min(giver.a, taker.a) > 0.999 ? giver.rgb * (u_tail * clamp01(excess)) : vec3(0.0);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 own = uintBitsToFloat(imageLoad(bits_map, pixel));
  vec4 mean = own;
  for (int i = 0; i < 4; i++) {
    ivec2 side = ivec2(i & 1, 1 - (i & 1)) * ((i & 2) - 1);
    vec4 other = uintBitsToFloat(imageLoad(bits_map, clamp(pixel + side, ivec2(0), u_size - 1)));
    mean.rgb += passed(other, own) - passed(own, other);
  }
  out_mean = mean;
}
