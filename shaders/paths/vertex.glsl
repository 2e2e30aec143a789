// Where a path's ray has ended: on a surface, in fog, or nowhere.
#include "lib/gbuffer_layout.glsl"
#include "paths/path.glsl"
#include "paths/tags.glsl"
#include "rays/scene.glsl"

layout(r32f) readonly uniform image2D weight_map;
layout(rgba32f) readonly uniform image2D hit_map;
layout(rgba32ui) readonly uniform uimage2D surface_map;

struct Vertex {
  Path path;
  RayHit hit;
  bool is_surface;
  bool is_fog;
  float anisotropy;  // of that
  bool has_escaped;
  vec3 point;
  uvec4 surface;
  vec3 geometric_normal;  // these are on the side that the path comes from
  vec3 normal;
};

Vertex vertex_at(ivec2 pixel) {
  // The other pixels of a quad run too, and their maps hold anything.
  bool exists = imageLoad(weight_map, pixel).x > 0.0;
  vec4 found = imageLoad(hit_map, pixel);
  Vertex v;
  v.path = path_at(pixel);
  v.is_surface = exists && found.x >= 0.0;
  v.is_fog = exists && found.x == float(IN_FOG);
  v.anisotropy = v.is_fog ? found.y : 0.0;
  v.has_escaped = exists && found.x == float(NO_HIT);
  v.hit.t = v.path.t;
  v.hit.instance = v.is_surface ? int(found.x) : NO_HIT;
  v.hit.primitive = v.is_surface ? int(found.y) : 0;
  v.hit.uv = found.zw;
  v.point = end_of(v.path);
  v.surface = v.is_surface ? imageLoad(surface_map, pixel) : uvec4(0u);
  v.geometric_normal = unpack_geometric_normal(v.surface.z);
  v.normal = unpack_normal(v.surface.y);
  return v;
}

bool has_tag(Vertex v, uint tag) {
  return (v.surface.w & tag) != 0u;
}

bool starts_on_catcher(Vertex v) {
  return v.path.kind == CAMERA_RAY && (object_bits_of(v.surface.w) & CATCHER_BIT) != 0;
}

bool is_caught(Vertex v) {
  return has_mark(v.path, IS_CAUGHT) || starts_on_catcher(v);
}

bool takes_light(Vertex v) {
  return (v.is_fog || has_tag(v, TAG_SCATTERS)) && !has_mark(v.path, IS_LAST);
}

bool takes_any_side(Vertex v) {
  return v.is_fog || has_tag(v, TAG_ANY_SIDE);
}

int receiver_of(Vertex v) {
  return object_bits_of(v.surface.w) & RECEIVER_CLASS_BITS;
}

// Where a ray starts: clear of the rounding, and of the steps by which rays/query.glsl orders coincident faces.
vec3 leaving_point(Vertex v, bool is_far_side) {
  float clearance = v.is_surface ? 4.0 * rounding_at(v.path.origin, v.path.t) : 0.0;
  return v.point + v.geometric_normal * (is_far_side ? -clearance : clearance);
}
