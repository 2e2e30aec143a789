// Finds the cell of the radiance cache that holds a point. passes/indirect/cells.py makes the same keys.
#include "lib/noise.glsl"
#include "lib/octahedral.glsl"

layout(rgba32f) readonly uniform image2D bucket_map;  // two pairs of a checksum and a cell's number
uniform vec3 u_cache_eye;
uniform vec3 u_cache_focus;
uniform vec2 u_cell_growth;  // a cell's size at the focus, and what it gains per unit of distance from there
uniform int u_bucket_mask;
uniform int u_first_tier;

// `direction` and `range` are the ray's. Cell 0 is the mean of all.
int cell_at(vec3 offset, vec3 normal, vec3 direction, float range, int shader, bool is_wanted) {
  vec3 point = offset + u_cache_eye;
  int exponent = floatBitsToInt(u_cell_growth.x + u_cell_growth.y * distance(point, u_cache_focus)) >> 23;
  float cell_size = intBitsToFloat(exponent << 23);
  int hop = int(range < SHORT_HOP * cell_size) + int(range < cell_size);
  hop += hop > 0 ? int(dot(step(0.0, direction), vec3(4.0, 8.0, 16.0))) : 0;
  ivec3 place = ivec3(floor(clamp(point / cell_size + CELL_OFFSET, -1e9, 1e9)));
  vec3 size = abs(normal);
  int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  int side = 2 * axis + int((axis == 0 ? normal.x : axis == 1 ? normal.y : normal.z) < 0.0);
  ivec2 bin = ivec2((to_octahedron(direction) * 0.499 + 0.5) * float(CELL_DIRECTIONS));
  int cell = 0;
  int tier = is_wanted ? u_first_tier : CACHE_TIERS;
  while (tier < CACHE_TIERS) {
    ivec3 coarse = place >> ((TIER_SHIFTS >> (4 * tier)) & 15);
    int kind = tier < FIRST_MIXED_TIER ? side + 8 * shader : 0;
    int heading = tier == 0 ? bin.x + CELL_DIRECTIONS * bin.y : tier < FIRST_TIER_OF_ALL_HOPS ? hop : 0;
    uint tag = scrambled(uint(exponent + 256 * (tier + 8 * heading))) + uint(kind) * 0x9e3779b1u;
    uvec3 words = uvec3(coarse & 0x7fffffff);
    uint bucket = scrambled(words.x * 0x8da6b343u + words.y * 0xd8163841u + words.z * 0xcb1ab31fu + tag);
    float checksum = float(scrambled(words.x * 0x2545f491u + words.y * 0x632be5abu + words.z * 0x85ebca6bu - tag) >> 8u);
    vec4 pairs = imageLoad(bucket_map, list_texel(int(bucket & uint(u_bucket_mask)), CACHE_ROW_BITS));
    cell = int(pairs.x == checksum ? pairs.y : pairs.z == checksum ? pairs.w : 0.0);
    tier = cell == 0 ? tier + 1 : CACHE_TIERS;
  }
  return cell;
}
