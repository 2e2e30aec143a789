// How a pixel's samples add up. Full samples shade every surface; the rest, with PARTIAL, only the detail.
// A sample that shaded nothing saw the background or, in a converged pixel, what the full samples saw.
#ifdef PARTIAL
#include "lib/converged.glsl"
#endif

layout(rg32f) readonly uniform image2D count_map;  // the full and the partial samples that shaded a surface
uniform vec2 u_samples;  // how many of each there were
uniform ivec2 u_canvas_offset;

ivec2 canvas_pixel() {
  return ivec2(gl_FragCoord.xy) + u_canvas_offset;
}

// The weights of the full samples' sum, of the partial samples' sum, and of the background.
vec3 sample_shares() {
  vec2 shaded = imageLoad(count_map, canvas_pixel()).xy;
  float full = 1.0;
#ifdef PARTIAL
  full += converged_depth(canvas_pixel()) > 0.0 ? (u_samples.y - shaded.y) / u_samples.x : 0.0;
#endif
  float total = u_samples.x + u_samples.y;
  float background = total - full * shaded.x - shaded.y;
  return vec3(full, 1.0, background > 0.01 ? background : 0.0) / total;
}
