// Rays through surfaces that let light pass. Their materials are baked into a small tile for each primitive.
#include "lib/dielectric.glsl"
#include "rays/query.glsl"

#ifdef HAS_CUTOUTS
#include "rays/glass.glsl"

layout(rgba32ui) readonly uniform uimage2D glass_map;
uniform sampler2D opacity_map;  // the light that passes, and how strongly it is refracted

// A ray that has passed this many surfaces is taken to be blocked.
#define MOST_PASSED 32

struct Passing {
  vec3 light;
  float refractivity;  // the index of refraction less 1, times the share of the light that is refracted
  bool is_clear;  // for every kind of ray, so that the material need not be asked
};

Passing passing_at(HitSurface s, Part part, vec2 uv) {
  // The first row of its shader's tiles; their side; 1 if each primitive has its own; 1 if they hold for all rays.
  vec4 tiles = imageLoad(instance_tree_map, item_texel(s.part) + ivec2(1, 0));
  int side = max(int(tiles.y), 1);
  int column = (part.first_primitive + s.number) * int(tiles.z);
  int per_row = OPACITY_MAP_WIDTH / side;
  vec2 corner = vec2(ivec2(column % per_row, column / per_row) * side) + vec2(0.5, tiles.x + 0.5);
  vec2 place = corner + clamp(uv, 0.0, 1.0) * float(side - 1);
  vec4 baked = textureLod(opacity_map, place / vec2(textureSize(opacity_map, 0)), 0.0);
  Passing p;
  p.light = part.opacity < 0.0 ? baked.rgb : vec3(1.0 - part.opacity);
  p.refractivity = part.opacity < 0.0 ? baked.a : 0.0;
  p.is_clear = mean_of(p.light) > 0.999 && p.refractivity == 0.0 && (part.opacity >= 0.0 || tiles.w > 0.0);
  return p;
}

Glass glass_of(Part part) {
  return unpack_glass(imageLoad(glass_map, min(list_texel(part.shader, ITEM_ROW_BITS), imageSize(glass_map) - 1)));
}

// The light that is left of a ray which has come this far through a solid, and now leaves it.
vec3 absorbed_before(HitSurface s, Part part, float t) {
#ifdef HAS_ABSORPTION
  return s.backfacing ? exp(-min(glass_of(part).absorption * t, 80.0)) : vec3(1.0);
#else
  return vec3(1.0);
#endif
}
#endif

// The any-hit query: the share of light that gets along the ray. Glass passes only the light that it deflects
// by less than about `lamp_angle`.
vec3 transmittance_along(Ray ray, float lamp_angle) {
#ifdef HAS_CUTOUTS
  vec3 light = vec3(1.0);
  vec4 deflection = vec4(0.0);
  int passed = 0;
  do {
    RayHit hit = walk_scene(ray, true);
    HitSurface s = surface_of(hit, ray.origin + ray.direction * min(hit.t, 1e15), ray.direction);
    Part part = part_at(s.part);
    Passing p = passing_at(s, part, hit.uv);
    bool hits = hit.instance != NO_HIT;
    light *= !hits ? vec3(1.0) : passed < MOST_PASSED ? p.light * absorbed_before(s, part, hit.t - ray.t_min) : vec3(0.0);
    deflection += hits ? deflection_at(s.normal, -ray.direction, p.refractivity, s.backfacing) : vec4(0.0);
    ray.t_min = hit.t;
    passed = hits && max_of(light) > 0.004 ? passed + 1 : -1;
  } while (passed >= 0);
  return max_of(light) > 0.004 ? light * undeflected_share(deflection, lamp_angle) : vec3(0.0);
#else
  return vec3(float(walk_scene(ray, true).instance == NO_HIT));
#endif
}
