// Runs one material at the hits that have it, and writes them to a surface buffer.
#include "lib/view.glsl"
#include "lib/instance.glsl"
#include "nodes/interface.glsl"
#include "rays/scene.glsl"
#include "rays/path_maps.glsl"

layout(rgba32f) readonly uniform image2D hit_map;
layout(r32f) readonly uniform image2D shader_map;
layout(rgba32f) readonly uniform image2D attribute_map;
uniform sampler2D segment_map;  // its alpha is the last ray's length
uniform float u_shader;
uniform float u_from_above;  // for a hit that no ray has seen, which may lie on a triangle of no area
uniform float u_is_image;  // or else neighbouring hits have nothing to do with each other
uniform ivec2 u_frame_offset;
uniform ivec2 u_dither;
uniform float u_path_bias;
uniform ivec2 u_bounces;  // the most reflections, and the most bounces that may lead to glass

int instance_index;

vec4 object_column(int column) {
  return instance_column(instance_index, column);
}

vec4 interpolated(int entry, vec3 weights) {
  return weights.x * imageLoad(attribute_map, list_texel(3 * entry, ITEM_ROW_BITS)) +
         weights.y * imageLoad(attribute_map, list_texel(3 * entry + 1, ITEM_ROW_BITS)) +
         weights.z * imageLoad(attribute_map, list_texel(3 * entry + 2, ITEM_ROW_BITS));
}

#include <attributes>
#include <tree>

// Blender draws to six targets at most. With LOBES, rays/hit_width.glsl writes the depth.
#ifdef LOBES
out vec4 out_lobes;
#else
out float out_depth;
#endif
#include "geometry/surface_outputs.glsl"
#include "lib/surface_transmittance.glsl"
#include "lib/traced_lobe.glsl"

out uvec4 out_transmittance;
out vec4 out_point;

// A mirror in a mirror is traced up to this roughness, and if it makes up this much of the pixel. The others
// show what the probes have, which is blurred but has no grain.
#define ROUGHEST_FOLLOWED 0.15
#define FAINTEST_FOLLOWED 0.1

// Derivatives are taken between neighbouring hits, as the rasteriser takes them between pixels. So the other
// pixels of a quad run too, and those that have another material or none get harmless values.
void find_neighbours(bool is_own, float instance) {
  float mark = is_own ? instance : -1.0 - dot(mod(floor(gl_FragCoord.xy), 2.0), vec2(1.0, 2.0));
  has_neighbours = u_is_image * vec2(equal(vec2(dFdx(mark), dFdy(mark)), vec2(0.0)));
}

ShadingPoint shading_point(Path path, HitSurface hit) {
  ShadingPoint point = new_point(path.kind);
  point.offset = path.origin;
  point.position = point.offset + u_eye;
  point.local_position = hit.local_position;
  point.normal = hit.normal;
  point.true_normal = hit.geometric_normal;
  point.incoming = u_from_above > 0.0 ? hit.normal : -path.direction;
#ifdef RIBBONS
  point.tangent = unit_or(hit.local_tangent * mat3(object_column(0).xyz, object_column(1).xyz, object_column(2).xyz), vec3(0.0));
#endif
  point.backfacing = float(hit.backfacing) * (1.0 - u_from_above);
  point.clearance = 4.0 * rounding_at(point.offset, 0.0);
  point.ray_length = texelFetch(segment_map, min(ivec2(gl_FragCoord.xy), textureSize(segment_map, 0) - 1), 0).a;
  point.depths = path.depths + ivec3(0, 0, path.kind == SHADOW_RAY);
  point.is_singular = (path.marks & IS_SINGULAR) != 0;
  point.is_refracted = path.kind != SHADOW_RAY;
  return point;
}

// Behind a rough lobe, a sharp highlight would be found by few rays and show as grain. Kaplanyan and Dachsbacher 2013.
// A flat surface needs little: only curves and bumps scatter the rays more widely than the lobe did.
Surface regularized(Surface s, Path path, ShadingPoint point, float curvature) {
  float alpha = squared(path.roughness);
  float needed = alpha * (0.65 + 2.0 * min(curvature * point.ray_length, 10.0)) + distance(unit_or(s.normal, point.normal), point.normal);
  float allowed = min(2.5 * max(u_path_bias, 0.2) * path.roughness, ROUGHEST_TRACED);
  float least = s.glass > 0.5 ? 0.0 : min(sqrt(needed), allowed);
  s.roughness = max(s.roughness, least * s.specular_weight);
  s.coat_roughness = max(s.coat_roughness, least * s.coat);
  return s;
}

bool is_reflection_followed(Path path, Surface s) {
  Material material = material_of(s, 1.0, 0u);
  TracedLobe lobe = traced_lobe(material, coat_of(material, packed_coat_of(s, 1.0), uvec4(0u)), uvec4(0u));
  if (s.glass > 0.5) {
    return true;
  }
  float share = lobe.prominence * (1.0 - s.transparency) * weight_of(path);
  return lobe.roughness < ROUGHEST_FOLLOWED && share > FAINTEST_FOLLOWED && path.depths.x < u_bounces.x;
}

uint tags_of(Path path, Surface s, Part part) {
  vec4 info = object_column(INFO_COLUMN);
  // As in Cycles, a holdout or a catcher is one only to a ray that would see the film.
  bool is_cut = info.z > 0.5 || s.holdout > 0.5 || (part.object_bits & CATCHER_BIT) != 0;
  bool is_holdout = is_cut && (path.marks & SEES_FILM) != 0;
  bool is_unoccluded = info.w < 0.5 || s.glass > 0.5 * (1.0 - s.transparency) || weight_of(path) < FAINTEST_OCCLUDED_PATH;
  return (is_holdout ? TAG_HOLDOUT : is_reflection_followed(path, s) ? TAG_FOLLOWED : 0u) | (is_unoccluded ? TAG_UNOCCLUDED : 0u);
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  bool is_own = imageLoad(shader_map, pixel).x == u_shader;
  vec4 found = is_own ? imageLoad(hit_map, pixel) : vec4(0.0);
  Path path = no_path();
  if (is_own) {
    path = path_at(pixel);
  }
  RayHit hit;
  hit.t = 0.0;
  hit.instance = int(found.x);
  hit.primitive = int(found.y);
  hit.uv = found.zw;
  HitSurface surface = surface_of(hit, path.origin, path.direction);
  find_neighbours(is_own, float(surface.record));
  Part part = part_at(surface.part);
  instance_index = is_own ? surface.record : 0;
#ifdef TRIANGLES
  vec3 weights = vec3(1.0 - hit.uv.x - hit.uv.y, hit.uv);
#else
  vec3 weights = vec3(1.0 - hit.uv.x, hit.uv.x, 0.0);
#endif
  load_attributes(is_own ? part.first_primitive + surface.number : 0, weights);

  ShadingPoint point = shading_point(path, surface);
  Surface s = regularized(node_tree(point), path, point, surface.curvature);
  vec4 lobes = write_surface(point, s, 1.0, tags_of(path, s, part), false, uint(part.object_bits));
#ifdef LOBES
  out_lobes = lobes;
#else
  out_depth = max(path.width, 1e-20);
#endif
  out_transmittance = pack_transmittance(transmittance_of(s, point));
  out_point = vec4(point.offset, pack_unit_vector(point.incoming));
}
