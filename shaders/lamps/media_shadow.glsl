// The share of a lamp's light that fog and smoke let through to each point.
#include "lamps/source.glsl"
#include "lamps/points.glsl"
#include "lib/media.glsl"

out vec4 out_color;

#define STEPS 24

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  SurfacePoint point = surface_point(pixel);
  vec3 total = vec3(0.0);
  int count = lamp_angle(point.offset) > 0.03 ? 3 : 1;
  for (int i = 0; i < count; i++) {
    LampPoint p = lamp_point(point.offset, i, count, fract(u_sequence + 0.5));
    total += media_transmittance(point.offset, p.L, point.depth > 0.0 ? lamp_reach(p) : 0.0, STEPS / count, lamp_noise(pixel).x);
  }
  out_color = vec4(total / float(count), 1.0);
}
