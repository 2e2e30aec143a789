// The world, where no surface covers it.
#include "lib/world.glsl"

uniform sampler2D depth_map;
uniform ivec2 u_gbuffer_offset;
uniform float u_brightness;
out vec4 out_color;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy) + u_gbuffer_offset;
  if (texelFetch(depth_map, pixel, 0).x > 0.0) {
    discard;
  }
  vec3 direction = -toward_eye(view_to_world(view_position(vec2(pixel) + 0.5, 1.0)));
  out_color = vec4(u_brightness * world_radiance(direction, CAMERA_RAY), 1.0);
}
