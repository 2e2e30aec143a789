// Adds the light that each path has found since its last turn: lamps, and its hit or the world. Alpha gains the
// share that is left to the environment map or to the transparent film.
#include "lib/environment.glsl"
#include "rays/path_maps.glsl"
#include "specular/clamping.glsl"
#include "lib/world.glsl"
#include "world/sun_cap.glsl"

layout(r32f) readonly uniform image2D shader_map;
layout(rgba32f) readonly uniform image2D segment_map;
layout(rgba32f) readonly uniform image2D picture_map;
uniform vec2 u_world_rays;  // whether glossy and transmission rays see the world
uniform float u_shows_lamps;
uniform float u_backdrop;  // above 0, this radiance takes the place of the film
out vec4 out_light;

// The environment map is too coarse for a mirror. The world's own tree takes over below this blur.
#define SHARP_ALPHA 0.004

vec4 escaped_light(Path path) {
  float alpha = 0.5 * squared(path.roughness);
  float sharp = clamp01(2.0 - 2.0 * alpha / SHARP_ALPHA);
  vec3 radiance = prefiltered_radiance(path.direction, sqrt(alpha));
  bool is_first = (path.marks & IS_FIRST_REFLECTION) != 0;
  radiance *= is_first ? 0.0 : 1.0 - sharp;
  if (sharp > 0.0) {
    ShadingPoint point = new_point(path.kind);
    point.depths = path.depths;
    point.is_singular = (path.marks & IS_SINGULAR) != 0;
    radiance += sharp * without_sun(world_radiance_for(point, path.direction), path.direction);
  }
  radiance *= path.kind == GLOSSY_RAY ? u_world_rays.x : u_world_rays.y;
  radiance *= clamping(path, radiance);
  return (path.marks & SEES_FILM) != 0 ? vec4(0.0, 0.0, 0.0, 1.0) : vec4(radiance, is_first ? 1.0 - sharp : 0.0);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Path path = path_at(pixel);
  vec4 found = imageLoad(picture_map, min(pixel, imageSize(picture_map) - 1));
  found.a = 1.0 - found.a;
  if (imageLoad(shader_map, pixel).x == 0.0) {
    found = escaped_light(path);
  }
  if (u_backdrop > 0.0 && (path.marks & SEES_FILM) != 0) {
    found = vec4(found.rgb + found.a * u_backdrop * u_world_rays.y, 0.0);
  }
  out_light = vec4(sanitized(found.rgb * path.throughput, 1e20), found.a * mean_of(path.throughput));
  out_light.rgb += u_shows_lamps * imageLoad(segment_map, pixel).rgb;
}
