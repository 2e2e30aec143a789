// Adds what the straight line of sight ends on: an opaque surface, a shadow catcher or the world. The world's
// even share is left to the background. With COUNT, adds the share that is not.
#include "lib/converged.glsl"
#include "lib/view.glsl"
#include "transparency/shares.glsl"
#ifdef WORLD
#include "lib/world.glsl"
#endif

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32f) readonly uniform image2D blocked_map;
#ifdef COUNT
uniform vec4 u_value;
#else
layout(rgba32f) readonly uniform image2D picture_map;
layout(rgba32f) readonly uniform image2D catcher_map;
uniform vec3 u_catcher;  // whether it shows as a surface; and else its alpha: even, and per unit of shadow
uniform float u_background;
uniform float u_shaded_world;  // whether a catcher's shadow falls on the world behind it
#endif
out vec4 out_value;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec3 straight = 1.0 - imageLoad(blocked_map, min(pixel, imageSize(blocked_map) - 1)).rgb;
  float depth = imageLoad(depth_map, pixel).x;
  bool covered = depth > 0.0;
  // Where a converged surface was left out, the full samples stand in, and they have passed the medium already.
  float reach = covered ? depth : converged_depth(pixel) > 0.0 ? 0.0 : 1e15;
  vec3 end = view_to_world(view_position(gl_FragCoord.xy, reach));
  vec3 arriving = straight;
  vec3 fog_light = vec3(0.0);
  if (reach > 0.0) {
    arriving *= medium_transmittance(end, fog_light);
  }
  float open = open_share(covered ? straight : arriving);
#ifdef COUNT
  out_value = u_value * (covered ? 1.0 : 1.0 - open);
#else
  bool is_lit = covered && max_of(straight) > 0.0;
  vec4 caught = is_lit ? imageLoad(catcher_map, min(pixel, imageSize(catcher_map) - 1)) : vec4(0.0);
  float lit = clamp01(mean_of(caught.rgb));
  vec4 picture = is_lit ? imageLoad(picture_map, pixel) : vec4(0.0);
  if (caught.a > 0.0 && u_catcher.x == 0.0) {
    picture = vec4(0.0, 0.0, 0.0, u_catcher.y + u_catcher.z * (1.0 - lit));
  }
#ifdef RATIO
  picture.rgb = caught.rgb;
#endif
#ifdef LIGHT
  out_value = vec4(arriving, open) * picture;
#else
  out_value = open * picture;
#endif
  // A medium that hides the world covers the film, and data shows through it.
  out_value += vec4(vec3(u_background), 1.0) * (covered ? 0.0 : open_share(straight) - open);
#ifdef FOG_LIGHT
  out_value.rgb += straight * fog_light;
#endif
#ifdef WORLD
  vec3 world = covered ? arriving * caught.a * u_catcher.y * mix(1.0, lit, u_shaded_world) : arriving - open;
  if (max_of(world) > 0.0) {
    out_value.rgb += world * world_radiance(-toward_eye(view_to_world(view_position(gl_FragCoord.xy, 1.0))), CAMERA_RAY);
  }
#endif
#endif
}
