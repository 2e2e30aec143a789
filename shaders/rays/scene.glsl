// The scene as rays see it: a tree of instances, over a tree for each mesh. An instance's leaf has four texels:
//   0  the first row of its inverse matrix, and -1 less the number of its first part
//   1  the second row, and its mesh's root
//   2  the third row, and its flags
//   3  its position in the world, and the number of its record
// A part is one material slot of a mesh. Parts follow the instances' tree, as items of their own.
#include "lib/octahedral.glsl"
#include "rays/bvh.glsl"

layout(rgba32f) readonly uniform image2D mesh_tree_map;
layout(rgba32f) readonly uniform image2D instance_tree_map;
uniform vec3 u_eye;
uniform vec3 u_eye_remainder;

#define NO_HIT (-1)

// Surfaces nearer to each other than this are taken to coincide, and a ray starts this far off its surface.
float rounding_at(vec3 origin, float t) {
  return 2e-6 * (max_of(abs(origin)) + abs(t));
}

struct RayHit {
  float t;
  int instance;  // its item, or NO_HIT
  int primitive;  // its item
  vec2 uv;
};

struct Instance {
  mat3 to_object;  // a vector times this is in the mesh's space, and this times a normal is in the world's
  vec3 offset;  // from the eye
  int root;
  int entry;  // from the root. A large mesh may have several leaves, each for a part of its tree
  int flags;
  int first_part;
  int record;
};

Instance instance_at(int item) {
  ivec2 texel = item_texel(item);
  vec4 x = imageLoad(instance_tree_map, texel);
  vec4 y = imageLoad(instance_tree_map, texel + ivec2(1, 0));
  vec4 z = imageLoad(instance_tree_map, texel + ivec2(2, 0));
  vec4 place = imageLoad(instance_tree_map, texel + ivec2(3, 0));
  Instance instance;
  instance.to_object = mat3(x.xyz, y.xyz, z.xyz);
  instance.offset = place_difference(place.xyz, u_eye) - u_eye_remainder;
  instance.first_part = max(-1 - int(x.w), 0);
  instance.root = x.w < 0.0 ? int(y.w) : 0;
  int flags = x.w < 0.0 ? int(z.w) : 0;
  instance.flags = flags & ((1 << ENTRY_SHIFT) - 1);
  instance.entry = flags >> ENTRY_SHIFT;
  instance.record = int(place.w);
  return instance;
}

// What was hit. The normals are on the ray's side.
struct HitSurface {
  vec3 normal;
  vec3 geometric_normal;
  float curvature;
  bool backfacing;
  vec3 local_position;
  vec3 local_tangent;  // of a ribbon
  int record;
  int part;  // its item
  int number;  // of the primitive, within that part
};

vec3 unpack_vertex_normal(float packed_normal) {
  int bits = floatBitsToInt(packed_normal);
  ivec2 steps = ivec2(bits, bits >> VERTEX_NORMAL_BITS) & ((1 << VERTEX_NORMAL_BITS) - 1);
  return bits == 0 ? vec3(0.0) : from_octahedron(vec2(steps) / float((1 << (VERTEX_NORMAL_BITS - 1)) - 1) - 1.0);
}

// Of any length, so that it stays in range at any scale.
vec3 direction_of(vec3 v, vec3 otherwise) {
  return unit_or(v / max(max_of(abs(v)), 1e-37), otherwise);
}

// `position` is the hit's offset from the eye.
HitSurface surface_of(RayHit hit, vec3 position, vec3 direction) {
  Instance instance = instance_at(max(hit.instance, 0));
  ivec2 texel = item_texel(hit.primitive);
  vec4 a = imageLoad(mesh_tree_map, texel);
  vec4 b = imageLoad(mesh_tree_map, texel + ivec2(1, 0));
  vec4 c = imageLoad(mesh_tree_map, texel + ivec2(2, 0));
  vec4 packed_normals = imageLoad(mesh_tree_map, texel + ivec2(3, 0));
  mat3 normals = mat3(
      unpack_vertex_normal(packed_normals.x), unpack_vertex_normal(packed_normals.y), unpack_vertex_normal(packed_normals.z));
  vec3 weights = vec3(1.0 - hit.uv.x - hit.uv.y, hit.uv);
  vec3 local_direction = direction * instance.to_object;
  vec3 outward = direction_of(cross(b.xyz - a.xyz, c.xyz - a.xyz), vec3(0.0, 0.0, 1.0));
  vec3 smooth_normal = normals * weights;
  float bend = (distance(normals[0], normals[1]) + distance(normals[0], normals[2])) /
               max(distance(a.xyz, b.xyz) + distance(a.xyz, c.xyz), 1e-30);
  HitSurface s;
  s.local_position = mat3(a.xyz, b.xyz, c.xyz) * weights;
  s.local_tangent = b.xyz - a.xyz;
#ifdef HAS_RIBBONS
  if (a.w == float(RIBBON_ITEM)) {
    vec3 side = direction_of(cross(local_direction, b.xyz - a.xyz), vec3(1.0, 0.0, 0.0));
    outward = direction_of(cross(side, b.xyz - a.xyz), -local_direction);
    outward = dot(outward, local_direction) > 0.0 ? -outward : outward;
    smooth_normal = side * hit.uv.y + outward * sqrt(clamp01(1.0 - squared(hit.uv.y)));
    s.local_position = mix(a.xyz, b.xyz, hit.uv.x);
    bend = 1.0 / max(c.x, 1e-10);
  }
#endif
#ifdef HAS_SPHERES
  if (a.w == float(SPHERE_ITEM)) {
    smooth_normal = outward = direction_of((position - instance.offset) * instance.to_object - a.xyz, -local_direction);
    s.local_position = a.xyz;
    bend = 1.0 / max(c.x, 1e-10);
  }
#endif
  s.backfacing = dot(outward, local_direction) > 0.0;
  float facing = s.backfacing ? -1.0 : 1.0;
  s.geometric_normal = direction_of(instance.to_object * outward * facing, -direction);
  s.normal = direction_of(instance.to_object * smooth_normal * facing, s.geometric_normal);
  s.curvature = bend * length(local_direction);
  s.record = instance.record;
  s.part = a.w < 0.0 ? instance.first_part + int(c.w) : instance.first_part;
  s.number = a.w < 0.0 ? int(b.w) : 0;
  return s;
}

struct Part {
  int shader;  // its material and shape, numbered through the scene
  int first_primitive;  // among all that have that shader
  float opacity;  // negative where the opacity map has it
  int object_bits;
};

// Its item.
int part_of(RayHit hit) {
  int slot = int(imageLoad(mesh_tree_map, item_texel(hit.primitive) + ivec2(2, 0)).w);
  return instance_at(max(hit.instance, 0)).first_part + (hit.instance == NO_HIT ? 0 : slot);
}

Part part_at(int item) {
  vec4 texel = imageLoad(instance_tree_map, item_texel(item));
  Part part;
  part.shader = int(texel.x);
  part.first_primitive = int(texel.y);
  part.opacity = texel.z;
  part.object_bits = int(texel.w);
  return part;
}
