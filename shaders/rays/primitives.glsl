// Intersects a ray with a leaf of a mesh's tree, in the mesh's space. A leaf has four texels:
//   0  the first vertex, and its kind: TRIANGLE_ITEM, RIBBON_ITEM or SPHERE_ITEM
//   1  the second vertex, and its number within its material slot
//   2  the third vertex, or else the radii at the first two; and that slot's number
//   3  a triangle's three packed normals
#include "lib/common.glsl"

#define MISS -1e30

struct MeshRay {
  vec3 origin;
  vec3 direction;  // not of unit length, so that t is the same as in the world
  vec3 shear_x;  // these project a vector along the ray
  vec3 shear_y;
};

MeshRay mesh_ray(vec3 origin, vec3 direction) {
  vec3 size = abs(direction);
  vec3 z = size.x >= max(size.y, size.z) ? vec3(1.0, 0.0, 0.0) : size.y >= size.z ? vec3(0.0, 1.0, 0.0) : vec3(0.0, 0.0, 1.0);
  vec3 slope = z / dot(direction, z);
  MeshRay ray;
  ray.origin = origin;
  ray.direction = direction;
  ray.shear_x = z.zxy - slope * dot(direction, z.zxy);
  ray.shear_y = z.yzx - slope * dot(direction, z.yzx);
  return ray;
}

// Each test gives t, or MISS; two barycentric coordinates; and 1 for a back face.

// Watertight, after Woop et al. 2013. The products are compared, not subtracted: a fused multiply-add would
// round an edge differently for its two triangles.
vec4 intersect_triangle(MeshRay ray, vec3 a, vec3 b, vec3 c) {
  vec3 normal = cross(b - a, c - a);
  mat3 corners = mat3(a - ray.origin, b - ray.origin, c - ray.origin);
  vec3 x = ray.shear_x * corners;
  vec3 y = ray.shear_y * corners;
  vec3 left = x.zxy * y.yzx;
  vec3 right = y.zxy * x.yzx;
  bool is_inside = all(greaterThanEqual(left, right)) || all(lessThanEqual(left, right));
  vec3 weights = left - right;
  float total = weights.x + weights.y + weights.z;
  float height = dot(corners[0], normal);
  float approach = dot(ray.direction, normal);
  // A ray that starts within rounding of the plane has just left it.
  bool is_apart = abs(height) > 4e-7 * dot(abs(corners[0]) + abs(ray.origin), abs(normal));
  bool hits = is_inside && is_apart && total != 0.0 && approach != 0.0;
  return vec4(hits ? height / approach : MISS, weights.yz / (hits ? total : 1.0), float(approach > 0.0));
}

// A ribbon faces every ray, as in Cycles. The coordinates run along it, and from -1 to 1 across it.
vec4 intersect_ribbon(MeshRay ray, vec3 a, vec3 b, vec2 radii) {
  float per_length = inversesqrt(dot(ray.direction, ray.direction));
  vec3 forward = ray.direction * per_length;
  vec3 start = a - ray.origin;
  vec3 span = b - a;
  vec3 across = span - forward * dot(span, forward);
  float along = clamp01(-dot(start, across) / max(dot(across, across), 1e-30));
  vec3 nearest = start + span * along;
  float depth = dot(nearest, forward);
  vec3 aside = forward * depth - nearest;
  float radius = mix(radii.x, radii.y, along);
  // A ray that starts on the strand must not meet it again.
  bool hits = dot(aside, aside) < squared(radius) && depth > 2.0 * radius;
  float side = length(aside) / max(radius, 1e-30) * sign(dot(aside, cross(forward, span)));
  return vec4(hits ? depth * per_length : MISS, along, side, 0.0);
}

// Only its front, as in Cycles.
vec4 intersect_sphere(MeshRay ray, vec3 centre, float radius) {
  float per_length = inversesqrt(dot(ray.direction, ray.direction));
  vec3 forward = ray.direction * per_length;
  float depth = dot(centre - ray.origin, forward);
  vec3 aside = centre - ray.origin - forward * depth;
  float half_chord = squared(radius) - dot(aside, aside);
  return vec4(half_chord > 0.0 ? (depth - sqrt(max(half_chord, 0.0))) * per_length : MISS, 0.0, 0.0, 0.0);
}

vec4 intersect_leaf(MeshRay ray, vec4 a, vec4 b, vec4 c) {
  vec4 found = intersect_triangle(ray, a.xyz, b.xyz, c.xyz);
#ifdef HAS_RIBBONS
  found = a.w == float(RIBBON_ITEM) ? intersect_ribbon(ray, a.xyz, b.xyz, c.xy) : found;
#endif
#ifdef HAS_SPHERES
  found = a.w == float(SPHERE_ITEM) ? intersect_sphere(ray, a.xyz, c.x) : found;
#endif
  return found;
}
