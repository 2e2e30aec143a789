// Adds the opaque surface or the world that lies straight behind glass, where no ray is refracted.
#include "lib/common.glsl"
#include "lib/view.glsl"
#ifdef WORLD
#include "lib/world.glsl"
#endif

layout(r32f) readonly uniform image2D depth_map;
layout(rgba32f) readonly uniform image2D picture_map;
layout(rgba32f) readonly uniform image2D glass_share_map;
layout(rgba32f) readonly uniform image2D catcher_map;
uniform float u_backdrop;  // above 0, this radiance takes the place of the film
out vec4 out_value;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 share = imageLoad(glass_share_map, pixel);
  bool covered = imageLoad(depth_map, pixel).x > 0.0;
  vec4 picture = covered ? imageLoad(picture_map, pixel) : vec4(0.0);
  // As in Cycles, a catcher is one only to light that would see the film.
  bool is_caught = covered && share.a > 0.0 && imageLoad(catcher_map, min(pixel, imageSize(catcher_map) - 1)).a > 0.0;
  picture = is_caught ? vec4(0.0) : picture;
#ifdef WORLD
  picture.rgb += u_backdrop * (1.0 - picture.a);
  if (!covered && u_backdrop == 0.0) {
    vec3 direction = -toward_eye(view_to_world(view_position(gl_FragCoord.xy, 1.0)));
    picture.rgb = world_radiance(direction, TRANSMISSION_RAY) * clamp01(1.0 - share.a / max(mean_of(share.rgb), 1e-6));
  }
#endif
  out_value = vec4(share.rgb * picture.rgb, u_backdrop > 0.0 ? 0.0 : -share.a * (1.0 - picture.a));
}
