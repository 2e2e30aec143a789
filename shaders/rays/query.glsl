// The ray query. Origins are offsets from the eye, and directions have unit length.
#include "rays/scene.glsl"
#include "rays/primitives.glsl"

#define ENDLESS 1e30
#define ANY_RAY (-1)  // a kind that every instance is visible to

struct Ray {
  vec3 origin;
  vec3 direction;
  float t_min;
  float t_max;
  int kind;  // SHADOW_RAY and so on. It passes through the instances that are not visible to that kind
  int culling_kind;  // and through the faces that are culled for this one
  int ignored_flags;  // it passes through the instances that have any of these
  int required_flags;  // and through those that lack any of these
  int only_record;  // of the one instance that it can hit, or -1
  ivec4 ignored_classes;  // a bit for each class in shadow linking
};

Ray make_ray(vec3 origin, vec3 direction, float t_max, int kind) {
  Ray ray;
  ray.origin = origin;
  ray.direction = direction;
  ray.t_min = 0.0;
  ray.t_max = t_max;
  ray.kind = ray.culling_kind = kind;
  ray.ignored_flags = ray.required_flags = 0;
  ray.only_record = -1;
  ray.ignored_classes = ivec4(0);
  return ray;
}

bool can_hit(Ray ray, Instance instance) {
  int blocker = instance.flags >> INSTANCE_FLAG_BITS;
  bool is_linked = ((ray.ignored_classes[blocker >> 5] >> (blocker & 31)) & 1) == 0;
  int required = ray.required_flags | (ray.kind == ANY_RAY ? SOLID_BIT : 1 << ray.kind);
  bool is_seen = (instance.flags & (required | ray.ignored_flags)) == required;
  return is_seen && is_linked && (ray.only_record < 0 || ray.only_record == instance.record);
}

// A part's third texel has a bit for each kind of ray that passes its front faces, and the same for its back faces.
bool is_culled(int part, int kind, bool backfacing) {
  vec4 passing = imageLoad(instance_tree_map, item_texel(part) + ivec2(2, 0));
  return kind != ANY_RAY && ((int(backfacing ? passing.y : passing.x) >> max(kind, 0)) & 1) != 0;
}

// For AO, which is blocked by what blocks the world's light.
Ray ambient_ray(vec3 origin, vec3 direction, float t_max) {
  Ray ray = make_ray(origin, direction, t_max, SHADOW_RAY);
  ray.culling_kind = DIFFUSE_RAY;
  return ray;
}

// Of coincident faces a decal comes first, then an opaque one, then glass that is entered, then glass that is
// left. So a ray never passes through a table with the base of the glass that stands on it.
float coincidence_order(int flags, float backfacing) {
  return (flags & HAS_GLASS_BIT) != 0 ? 2.0 + backfacing : (flags & HAS_ALPHA_BIT) != 0 ? -1.0 : 0.0;
}

// Nodes and leaves lie in one list, so each turn reads one item, whichever it is. That keeps all the threads of
// a warp busy. `stops` ends the walk at the first hit.
void walk_mesh(Ray ray, Instance instance, int instance_item, bool enters, bool stops, inout int steps, inout RayHit hit) {
  MeshRay local = mesh_ray((ray.origin - instance.offset) * instance.to_object, ray.direction * instance.to_object);
  BoxRay box = box_ray(local.origin, local.direction);
  int stack[BVH_STACK_SIZE];
  int depth = 0;
  int first = instance.entry;
  int children = enters ? ONLY_CHILD : NO_CHILDREN;
  while (children != NO_CHILDREN && steps < MOST_WALK_STEPS) {
    steps++;
    int item = instance.root + first + (children & 3);
    children >>= 2;
    ivec2 texel = item_texel(item);
    vec4 a = imageLoad(mesh_tree_map, texel);
    vec4 b = imageLoad(mesh_tree_map, texel + ivec2(1, 0));
    vec4 c = imageLoad(mesh_tree_map, texel + ivec2(2, 0));
    if (a.w >= 0.0) {
      int entered = children_entered(box, a, b, c, 0.999 * ray.t_min, 1.0001 * hit.t);
      if (entered != NO_CHILDREN) {
        stack[depth] = (first << LIST_BITS) | children;
        depth = min(depth + int(children != NO_CHILDREN), BVH_STACK_SIZE - 1);
        first = int(a.w);
        children = entered;
      }
    } else {
      vec4 found = intersect_leaf(local, a, b, c);
#ifdef HAS_CULLING
      found.x = found.x > 0.0 && is_culled(instance.first_part + int(c.w), ray.culling_kind, found.w > 0.0) ? MISS : found.x;
#endif
      float t = found.x + rounding_at(ray.origin, found.x) * coincidence_order(instance.flags, found.w);
      if (found.x > 0.0 && t > ray.t_min && t < hit.t) {
        hit.t = t;
        hit.instance = instance_item;
        hit.primitive = item;
        hit.uv = found.yz;
        children = stops ? NO_CHILDREN : children;
        depth = stops ? 0 : depth;
      }
    }
    if (children == NO_CHILDREN && depth > 0) {
      depth--;
      int entry = stack[depth];
      first = entry >> LIST_BITS;
      children = entry & ((1 << LIST_BITS) - 1);
    }
  }
}

// The nearest hit or, with `any_opaque`, the first that is found on a wholly opaque instance.
RayHit walk_scene(Ray ray, bool any_opaque) {
  RayHit hit;
  hit.t = ray.t_max;
  hit.instance = NO_HIT;
  hit.primitive = 0;
  hit.uv = vec2(0.0);
  BoxRay box = box_ray(ray.origin + u_eye, ray.direction);
  int stack[BVH_STACK_SIZE];
  int depth = 0;
  int first = 0;
  int steps = 0;
  // A ray that is not finite would enter every box. Helper invocations can have such.
  bool is_finite = all(lessThan(floatBitsToUint(ray.origin + ray.direction) & 0x7fffffffu, uvec3(0x7f000000u)));
  int children = is_finite && ray.t_max > 0.0 ? ONLY_CHILD : NO_CHILDREN;
  do {
    int leaf = NO_HIT;
    while (children != NO_CHILDREN && leaf == NO_HIT && steps < MOST_WALK_STEPS) {
      steps++;
      int item = first + (children & 3);
      children >>= 2;
      ivec2 texel = item_texel(item);
      vec4 a = imageLoad(instance_tree_map, texel);
      vec4 b = imageLoad(instance_tree_map, texel + ivec2(1, 0));
      vec4 c = imageLoad(instance_tree_map, texel + ivec2(2, 0));
      int entered = a.w >= 0.0 ? children_entered(box, a, b, c, 0.999 * ray.t_min, 1.0001 * hit.t) : NO_CHILDREN;
      leaf = a.w < 0.0 ? item : NO_HIT;
      if (entered != NO_CHILDREN) {
        stack[depth] = (first << LIST_BITS) | children;
        depth = min(depth + int(children != NO_CHILDREN), BVH_STACK_SIZE - 1);
        first = int(a.w);
        children = entered;
      } else if (children == NO_CHILDREN && depth > 0) {
        depth--;
        int entry = stack[depth];
        first = entry >> LIST_BITS;
        children = entry & ((1 << LIST_BITS) - 1);
      }
    }
    Instance instance = instance_at(max(leaf, 0));
    bool stops = any_opaque && (instance.flags & (HAS_GLASS_BIT | HAS_ALPHA_BIT)) == 0;
    walk_mesh(ray, instance, leaf, leaf != NO_HIT && can_hit(ray, instance), stops, steps, hit);
    children = stops && leaf != NO_HIT && hit.instance == leaf ? NO_CHILDREN : children;
  } while (children != NO_CHILDREN && steps < MOST_WALK_STEPS);
  return hit;
}

// Whatever its material. rays/cutouts.glsl looks through those that let light pass.
RayHit closest_hit(Ray ray) {
  return walk_scene(ray, false);
}
