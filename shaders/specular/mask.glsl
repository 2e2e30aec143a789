// Marks the pixels that send a ray, with how much of each its light makes up.
#include "specular/lobe.glsl"

uniform float u_roughest;
out float out_weight;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  TracedLobe lobe = lobe_at(pixel);
  bool sends = imageLoad(depth_map, pixel).x > 0.0 && lobe.share > 0.0 && lobe.roughness < u_roughest;
  out_weight = sends ? clamp(lobe.prominence, 1e-4, 1.0) : 0.0;
  gl_FragDepth = float(!sends);
}
