// Adds each vertex's light sample, as far as it gets there.
#include "paths/sums.glsl"
#include "lights/lamps.glsl"
#include "paths/light_sample.glsl"
#include "paths/random.glsl"
#include "paths/vertex.glsl"
#include "rays/cutouts.glsl"
#ifdef MEDIA
#include "lib/media.glsl"
#endif

#define FOG_STEPS 32
// Cycles' Geometry Offset, at its default: the cosine within which light counts as grazing.
#define GRAZING 0.1

// How far the smooth surface lies over a triangle's hit. Hanika 2021.
float bulge_at(RayHit hit, vec3 geometric_normal) {
  ivec2 texel = item_texel(hit.primitive);
  vec4 a = imageLoad(mesh_tree_map, texel);
  mat3 corners = mat3(a.xyz, imageLoad(mesh_tree_map, texel + ivec2(1, 0)).xyz, imageLoad(mesh_tree_map, texel + ivec2(2, 0)).xyz);
  vec4 normals = imageLoad(mesh_tree_map, texel + ivec2(3, 0));
  vec3 weights = vec3(1.0 - hit.uv.x - hit.uv.y, hit.uv);
  vec3 point = corners * weights;
  vec3 under = vec3(
      dot(corners[0] - point, unpack_vertex_normal(normals.x)), dot(corners[1] - point, unpack_vertex_normal(normals.y)),
      dot(corners[2] - point, unpack_vertex_normal(normals.z)));
  vec3 outward = instance_at(max(hit.instance, 0)).to_object * direction_of(cross(corners[1] - corners[0], corners[2] - corners[0]), vec3(0.0, 0.0, 1.0));
  float height = dot(weights, max(under * sign(dot(outward, geometric_normal)), 0.0)) / max(length(outward), 1e-30);
  return hit.instance != NO_HIT && a.w == float(TRIANGLE_ITEM) ? height : 0.0;
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Vertex v = vertex_at(pixel);
  vec4 light = imageLoad(light_map, pixel);
  bool is_lit = takes_light(v) && max_of(light.rgb) > 0.0;
  int source = is_lit ? source_of(light) : FROM_WORLD;
  vec3 L = imageLoad(light_direction_map, pixel).xyz;
  float reach = imageLoad(light_origin_map, pixel).w;
  float cosine = dot(L, v.geometric_normal);
  vec3 origin = leaving_point(v, cosine < 0.0 && takes_any_side(v));
  // Or else facets would shade each other, where their smooth normals still see the light.
  origin += v.geometric_normal * bulge_at(v.hit, v.geometric_normal) * (takes_any_side(v) ? 0.0 : clamp01(1.0 - cosine / GRAZING));
  vec3 span = v.point + L * min(reach, 1e15) - origin;
  bool is_blockable = is_lit && has_flag(light, CASTS_SHADOW);
  Ray ray = make_ray(origin, reach < ENDLESS ? unit_or(span, L) : L, !is_blockable ? 0.0 : reach < ENDLESS ? length(span) : ENDLESS, SHADOW_RAY);
#ifdef LINKED
  ray.ignored_classes = source >= 0 ? unblocking_classes(max(source, 0)) : ivec4(0);
#endif
  light.rgb *= transmittance_along(ray, ANY_DEFLECTION);
#ifdef MEDIA
  light.rgb *= media_transmittance(origin, L, max_of(light.rgb) > 0.0 ? ray.t_max : 0.0, FOG_STEPS, random_pair(FOR_LIGHT_AND_SHADOW).y);
#endif
  if (!is_lit || max_of(light.rgb) == 0.0) {
    discard;
  }
  int target = target_of_lighting(source, has_mark(v.path, IS_SEEN), v.is_fog);
  add_light(vec4(clamped(light.rgb, bounces_of(v.path) + 1), 0.0), target, is_caught(v), 0.0);
}
