// Fills the depth buffer to just in front of the converged surfaces, so that the depth test rejects them.
// A thin thing that the first sample missed is nearer, and is still drawn.
#include "lib/converged.glsl"

uniform mat4 u_projection;
uniform float u_far;

void main() {
  float depth = min(converged_depth(ivec2(gl_FragCoord.xy)) * 0.998, u_far);
#ifdef LINEAR_DEPTH
  float stored = depth / u_far;
#else
  vec4 clip = u_projection * vec4(0.0, 0.0, -depth, 1.0);
  float stored = clip.z / clip.w * 0.5 + 0.5;
#endif
  gl_FragDepth = depth > 0.0 ? clamp(stored, 0.0, 1.0) : 1.0;
}
