// Walks the trees that passes/rays/bvh.py builds. An item's first texel has, in w, its first child if it is a
// node, and a negative number if it is a leaf. A node's other two texels hold its children's boxes.
#include "lib/common.glsl"

#define BOX_STEPS ((1 << BOX_BITS) - 1)
// A list of children has two bits for each, the nearest lowest, under a leading 1.
#define NO_CHILDREN 1
#define ONLY_CHILD 4
#define LIST_BITS 7

struct BoxRay {
  vec3 origin;
  vec3 inverse_direction;
  int rising;  // the bits of a box's corner along whose axes the ray goes up
};

BoxRay box_ray(vec3 origin, vec3 direction) {
  BoxRay ray;
  ray.origin = origin;
  vec3 rises = step(0.0, direction);
  ray.inverse_direction = (2.0 * rises - 1.0) / max(abs(direction), 1e-12 * max_of(abs(direction)));
  ivec3 fields = ivec3(rises) * BOX_STEPS;
  ray.rising = fields.x | (fields.y << BOX_BITS) | (fields.z << (2 * BOX_BITS));
  return ray;
}

ivec2 item_texel(int item) {
  return list_texel(4 * item, ITEM_ROW_BITS);
}

// The children that the ray enters between two distances, as a list.
int children_entered(BoxRay ray, vec4 corner, vec4 lows, vec4 highs, float t_min, float t_max) {
  float step_size = intBitsToFloat((floatBitsToInt(corner.x) & 0xff) << 23);
  vec3 per_step = ray.inverse_direction * step_size;
  vec3 to_corner = (corner.xyz - ray.origin) * ray.inverse_direction;
  ivec4 low = floatBitsToInt(lows);
  ivec4 high = floatBitsToInt(highs);
  ivec4 swap = (low ^ high) & ray.rising;
  ivec4 near = high ^ swap;
  ivec4 far = low ^ swap;
  vec4 enters = max(
      max(vec4(near & BOX_STEPS) * per_step.x + to_corner.x, vec4((near >> BOX_BITS) & BOX_STEPS) * per_step.y + to_corner.y),
      max(vec4((near >> (2 * BOX_BITS)) & BOX_STEPS) * per_step.z + to_corner.z, t_min));
  vec4 leaves = min(
      min(vec4(far & BOX_STEPS) * per_step.x + to_corner.x, vec4((far >> BOX_BITS) & BOX_STEPS) * per_step.y + to_corner.y),
      min(vec4((far >> (2 * BOX_BITS)) & BOX_STEPS) * per_step.z + to_corner.z, t_max));
  // The factor keeps rounding from losing a box (Ize 2013). Positive floats sort as their bits do.
  // An absent child's box is inside out, which rounding can hide from the distances but not from the integers.
  ivec4 entered = ivec4(lessThanEqual(enters, leaves * 1.000001)) & ivec4(lessThan(low, high));
  ivec4 keys = (floatBitsToInt(enters) & 0x7ffffffc) | ivec4(0, 1, 2, 3) | ((entered - 1) & 0x7ffffffc);
  keys = ivec4(min(keys.xy, keys.zw), max(keys.xy, keys.zw));
  keys = ivec4(min(keys.xz, keys.yw), max(keys.xz, keys.yw));
  keys = ivec4(keys.x, min(keys.y, keys.z), max(keys.y, keys.z), keys.w) & 3;
  int end = 1 << (2 * (entered.x + entered.y + entered.z + entered.w));
  return ((keys.x | (keys.y << 2) | (keys.z << 4) | (keys.w << 6)) & (end - 1)) | end;
}
