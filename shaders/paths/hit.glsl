// What rays/shade_hit.glsl asks of a path of the path loop.
#include "paths/path.glsl"
#include "paths/random.glsl"
#include "paths/tags.glsl"

uniform float u_is_light_sample;  // the ray is then one toward a light, with the history of its vertex

// No cone follows these rays. Only the lamps that Shader to RGB sees ask for a width, to keep off their shadow maps.
float width_at(ivec2 pixel) {
  return 1e-3 * length(end_of(path_at(pixel)));
}

#ifndef WIDTH_ONLY
Path hit_path(ivec2 pixel, bool is_own) {
  Path path = camera_path(vec3(0.0), vec3(0.0, 0.0, -1.0));
  if (is_own) {
    path = path_at(pixel);
  }
  if (u_is_light_sample > 0.0) {
    path.kind = DIFFUSE_RAY;
    path.marks = 0;
  }
  return path;
}

// Equal for neighbours whose rays have stayed side by side. Negative for one that has no such neighbour.
float route_of(Path path) {
  return has_mark(path, IS_COHERENT) ? dot(vec3(path.depths), vec3(1.0, 32.0, 1024.0)) : -1.0;
}

ShadingPoint point_of(Path path) {
  ShadingPoint point = new_point(path.kind);
  point.offset = end_of(path);
  point.ray_length = path.t - (path.kind == CAMERA_RAY ? u_clip_start : 0.0);
  point.depths = path.depths;
  point.diffuse_depth = path.diffuse_depth + int(u_is_light_sample);
  point.is_singular = has_mark(path, IS_SINGULAR);
#ifdef ONE_SHADER
  shader_choice = random_pair(FOR_SHADER).x;
#endif
  return point;
}

// It may change the surface, and gives its tags and its transmittance.
uint finish_hit(inout Surface s, inout Transmittance t, Path path, ShadingPoint point, HitSurface hit, Part part) {
  float weight = 1.0;
  bool has_fresnel = false;
#ifdef ONE_SHADER
  weight = s.weight;
  has_fresnel = s.glass > 0.0 && s.f90_gain > 0.0;
#endif
  // As in Cycles, an object is a holdout only to a ray that would see the film. Through glass, a catcher is one too.
  bool is_catcher = (part.object_bits & CATCHER_BIT) != 0;
  bool is_cut = has_mark(path, SEES_FILM) && (object_column(INFO_COLUMN).z > 0.5 || (is_catcher && path.kind != CAMERA_RAY));
  float holdout = is_cut ? 1.0 - mean_of(s.clear) : clamp01(s.holdout) * float(has_mark(path, SEES_FILM));
  s.emission *= float(!is_cut);
  t.weight = is_cut ? 0.0 : weight / HEAVIEST_SHADER;
  bool is_any_side = s.glass > 0.0;
#ifdef LOBES
  is_any_side = is_any_side || max_of(s.lobes.translucent + s.lobes.hair_r + s.lobes.hair_tt) > 0.0;
#endif
  return (uint(int(clamp01(holdout) * 255.0 + 0.5)) << 8u) | (uint(part.object_bits) << 16u) | (is_any_side ? TAG_ANY_SIDE : 0u) |
         (has_fresnel ? TAG_FRESNEL : 0u) | (scatters(s) && !is_cut ? TAG_SCATTERS : 0u);
}
#endif
