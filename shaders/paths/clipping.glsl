#include "lib/view.glsl"

uniform vec3 u_clipping;  // near and far; and 1 if they are distances from the eye, not depths

// Where a camera's ray starts and ends.
vec2 clipped_span(vec3 direction) {
  return u_clipping.xy / (u_clipping.z > 0.0 ? 1.0 : -(u_to_view * direction).z);
}
