// Starts each pixel's path.
#include "paths/clipping.glsl"
#include "paths/outputs.glsl"

uniform vec3 u_medium;  // the absorption around the camera

void main() {
  vec3 direction = -toward_eye(view_to_world(view_position(gl_FragCoord.xy, 1.0)));
  Path path = camera_path(view_to_world(view_position(gl_FragCoord.xy, 0.0)), direction);
  path.t = clipped_span(direction).x;
  // An orthographic view may reach behind its eye.
  path.origin += direction * min(path.t, 0.0);
  path.t = max(path.t, 0.0);
  path.absorption = u_medium;
  write_path(path);
}
