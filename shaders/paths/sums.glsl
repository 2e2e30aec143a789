// Adds the light that a path has found to its pixel. The parts that no output tells apart share a target.
#include "lib/light_paths.glsl"
#include "paths/path.glsl"

uniform ivec4 u_targets;  // of the emission, the direct light, the sky's and the indirect
uniform ivec2 u_film_targets;  // of the background, and of all that a shadow catcher gets
out vec4 out_sum0;  // its alpha is the share of the pixel that is clear
out vec4 out_sum1;
out vec4 out_sum2;
out vec4 out_sum3;
out vec4 out_sum4;
out vec4 out_sum5;

// For light that falls on a vertex. What fog scatters toward the eye counts as direct.
int target_of_lighting(int source, bool is_seen, bool is_fog) {
  return !is_seen ? u_targets.w : source >= 0 || is_fog ? u_targets.y : source == FROM_WORLD ? u_targets.z : u_targets.w;
}

// For light that a path's ray has met.
int target_of_found(Path path, int source) {
  int seen = source == FROM_EMITTER ? u_targets.x : source >= 0 ? u_targets.y : path.kind == CAMERA_RAY ? u_film_targets.x : u_targets.z;
  return has_mark(path, IS_SEEN) ? seen : target_of_lighting(source, has_mark(path, WAS_SEEN), has_mark(path, LEFT_FOG));
}

// `bounces` counts the vertex that the light falls on.
vec3 clamped(vec3 light, int bounces) {
  light = sanitized(light, 1e20);
  return light * (bounces > 1 ? indirect_clamping(light) : 1.0);
}

// The alpha of caught light is the catcher's share of the pixel.
void add_light(vec4 light, int target, bool is_caught, float clear) {
  target = is_caught ? u_film_targets.y : target;
  out_sum0 = vec4(target == 0 ? light.rgb : vec3(0.0), clear);
  out_sum1 = light * float(target == 1);
  out_sum2 = light * float(target == 2);
  out_sum3 = light * float(target == 3);
  out_sum4 = light * float(target == 4);
  out_sum5 = light * float(target == 5);
}
