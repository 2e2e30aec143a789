// Between the emitters' pieces and the ray query's hits.
#include "lights/choice.glsl"
#include "rays/scene.glsl"

// Three lists, one after the other:
//   for each piece, three texels: its corners' barycentric coordinates; the items of its instance and its primitive;
//       its leaf in the light tree, and how it is weighed
//   the primitives that have pieces, sorted: the shader, the record and the item, and the first cut. A record of -1
//       stands for all that have the shader, and says that their pieces are stand-ins
//   the cuts: a line in barycentric coordinates, and the first of the two cuts that follow, or else -2 less the piece
layout(rgba32f) readonly uniform image2D emitter_hit_map;
uniform ivec2 u_emitter_lists;  // where the second and the third start
layout(r32f) readonly uniform image2D light_parent_map;  // of each node of the light tree

#define MOST_SEARCH_STEPS 32

vec4 emitter_texel(int number) {
  return imageLoad(emitter_hit_map, list_texel(number, ITEM_ROW_BITS));
}

int weighing_of(int piece) {
  return int(emitter_texel(3 * piece + 2).y);
}

// As a texel of a hit map. `weights` are those of the piece's corners.
vec4 hit_on_piece(int piece, vec3 weights) {
  vec4 first = emitter_texel(3 * piece);
  vec4 second = emitter_texel(3 * piece + 1);
  return vec4(second.zw, first.xy * weights.x + first.zw * weights.y + second.xy * weights.z);
}

// The last of the primitives that is not past the key.
vec4 listed_primitive(vec3 key) {
  int low = u_emitter_lists.x;
  int high = u_emitter_lists.y;
  for (int i = 0; i < MOST_SEARCH_STEPS && high - low > 1; i++) {
    int middle = (low + high) >> 1;
    bool is_past = dot(sign(emitter_texel(middle).xyz - key), vec3(4.0, 2.0, 1.0)) > 0.0;
    low = is_past ? low : middle;
    high = is_past ? middle : high;
  }
  return emitter_texel(low);
}

// Negative where the primitive is dark.
int piece_at(int first_cut, vec2 uv) {
  int next = first_cut;
  for (int i = 0; i <= MOST_CUTS && next >= 0; i++) {
    vec4 cut = emitter_texel(u_emitter_lists.y + next);
    next = int(cut.w) + int(cut.w >= 0.0 && dot(cut.xyz, vec3(uv, 1.0)) > 0.0);
  }
  return -2 - next;
}

float leaf_chance(int node, vec3 point, vec3 N) {
  float chance = 1.0;
  for (int depth = 0; depth < DEEPEST_LIGHT_TREE && node > 0; depth++) {
    int first = ((node - 1) & ~1) + 1;
    vec2 children;
    float share = first_child_share(first, point, N, children);
    chance *= node == first ? share : 1.0 - share;
    node = int(imageLoad(light_parent_map, list_texel(node, ITEM_ROW_BITS)).x);
  }
  return chance;
}

// What a hit on an emitter is weighed against, for a ray from a point of that normal.
float emitter_weighing_pdf(RayHit hit, HitSurface surface, vec3 offset, vec3 N, vec3 L, bool is_wanted) {
  vec3 key = vec3(part_at(surface.part).shader, surface.record, hit.primitive);
  vec4 found = listed_primitive(key);
  int piece = piece_at(is_wanted && all(equal(found.xyz, key)) ? int(found.w) : -1, hit.uv);
  vec3 point = offset + u_emitter_eye;
  float chance = leaf_chance(piece >= 0 ? int(emitter_texel(3 * piece + 2).x) : 0, point, N);
  float pdf = light_choice(offset, N).chances.z * chance * piece_pdf(piece_from(max(piece, 0), point), L);
  return found.x == key.x && found.y < 0.0 ? STAND_IN_PDF : piece >= 0 ? pdf : 0.0;
}
