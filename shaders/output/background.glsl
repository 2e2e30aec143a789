// Adds the world, for the share of each pixel that no surface covers.
#include "lib/world.glsl"
#ifndef SINGLE
#include "output/sample_shares.glsl"
#endif

uniform vec4 u_shifts[MOST_WORLD_RAYS];  // of the image plane, one per ray
uniform int u_rays;
uniform float u_weight;  // of this view among those of a moving camera
out vec4 out_color;

void main() {
  vec3 total = vec3(0.0);
  int i = 0;
  do {
    vec3 through = view_position(gl_FragCoord.xy, 1.0) + vec3(u_shifts[i].xy, 0.0);
    total += world_radiance(-toward_eye(view_to_world(through)), CAMERA_RAY);
  } while (++i < u_rays);
#ifdef SINGLE
  out_color = vec4(total, 1.0);
#else
  out_color = vec4(total * (sample_shares().z * u_weight) / float(u_rays), 0.0);
#endif
}
