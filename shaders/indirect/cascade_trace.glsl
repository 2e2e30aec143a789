// Follows a ray through the cascades, skipping empty space.
#include "indirect/cascades.glsl"

#define UNLIMITED 1e30
// A blocked face stands up to half a cell from its surface, and a ray must start clear of it.
#define OVER_HALF_A_CELL 0.52

struct Hit {
  int surfel;
  Place place;  // where the ray ended
  float t;  // its length
};

// Amanatides and Woo 1987. Ends at a blocked face, after `reach` cells, or at the cascade's border.
// Leaves the distance that it went in `reach`.
int march(vec3 origin, vec3 direction, vec4 size, vec3 kind, inout float reach) {
  // Mirrored, so that the ray rises along every axis.
  vec3 rising = step(0.0, direction);
  vec3 mirror = rising * 2.0 - 1.0;
  vec3 start = origin * mirror + (1.0 - rising) * size.xyz;
  vec3 speed = max(abs(direction), 1e-8);
  vec3 inverse_speed = 1.0 / speed;
  vec3 strides = vec3(1.0, size.x, size.x * size.y);
  float first = size.w + dot((1.0 - rising) * (size.xyz - 1.0), strides);
  strides *= mirror;
  ivec3 faces = ivec3(vec3(1.0, 4.0, 16.0) * (1.0 + rising));
  int octant = int(dot(rising, vec3(1.0, 2.0, 4.0)));
  vec3 end = size.xyz - 1.0;

  vec3 cell = floor(start);
  int word = 0;
  int blocked_face = 0;
  float travelled = 0.0;
  // With a later test, llvmpipe would lose `word` and `travelled` of the rays that end first.
  while (blocked_face == 0 && travelled < reach && all(lessThan(cell, end))) {
    word = floatBitsToInt(imageLoad(cell_map, cell_texel(int(first + dot(cell, strides)))).x);
    int digits = (word >> octant) & 0x010101 & ~(word >> 31);
    float skip = intBitsToFloat((((digits | (digits >> 7) | (digits >> 14)) & 7) + 127) << 23);
    vec3 beyond = min(cell + skip, end);
    vec3 exits = (beyond - start) * inverse_speed;
    travelled = min(exits.x, min(exits.y, exits.z));
    bool by_x = exits.x <= min(exits.y, exits.z);
    bool by_y = !by_x && exits.y <= exits.z;
    blocked_face = word & (word >> 31) & (by_x ? faces.x : by_y ? faces.y : faces.z);
#ifdef SELECTIVE
    blocked_face = dot(imageLoad(shape_map, surfel_texel(max(surfel_on(word, blocked_face), 0))).xyz, kind) > 0.0 ? blocked_face : 0;
#endif
    vec3 reached = clamp(floor(start + speed * travelled), cell, beyond - 1.0);
    cell = vec3(by_x ? beyond.x : reached.x, by_y ? beyond.y : reached.y, by_x || by_y ? reached.z : beyond.z);
  }
  bool stopped = blocked_face != 0 && travelled < reach;
  reach = min(reach, travelled);
  return stopped ? surfel_on(word, blocked_face) : NO_SURFEL;
}

// `reach` is in the scene's units. With SELECTIVE, some faces let some kinds of ray through.
// A miss gives NO_SURFEL, the start as its place, and t = 0.
Hit trace(Place start, vec3 direction, vec3 kind, float reach) {
  Hit hit;
  hit.surfel = NO_SURFEL;
  hit.place = start;
  hit.t = 0.0;
  vec3 point = vec3(0.0);
  float t = 0.0;
  int cascade = start.cascade;
  bool goes_on;
  do {
    vec4 size = size_of(cascade);
    vec4 placing = placing_of(cascade);
    bool entering = cascade > start.cascade;
    vec3 origin = entering ? (point - placing.xyz) / placing.w : start.point;
    bool within = cascade < u_cascades && is_within(origin, size, 1.0);
    origin = on_its_side(origin, size, entering && within);
    float allowed = within ? min((reach - t) / placing.w, UNLIMITED) : 0.0;
    float travelled = allowed;
    int surfel = march(origin, direction, size, kind, travelled);
    vec3 end = origin + direction * travelled;
    t += travelled * placing.w;
    if (surfel != NO_SURFEL) {
      hit.surfel = surfel;
      hit.place.point = end;
      hit.place.cascade = cascade;
      hit.t = t;
      break;
    }
    point = end * placing.w + placing.xyz;
    bool in_scene = all(greaterThan(point, u_scene_low - 0.6 * placing.w)) &&
                    all(lessThan(point, u_scene_high + 0.6 * placing.w));
    goes_on = !within || (travelled < allowed && in_scene);
  } while (goes_on && ++cascade < u_cascades);
  return hit;
}

// A sloping surface becomes steps, which rise this many cells over it. A level one has none.
float step_height(vec3 normal) {
  float slope = dot(abs(normal), vec3(1.0));
  return slope > 1.0005 ? OVER_HALF_A_CELL * slope : 0.0;
}

// Raises a ray's start over the steps, as far as no face blocks it.
Place lifted(Place place, vec3 normal, float cells) {
  vec4 size = size_of(place.cascade);
  if (cells > 0.0 && place.cascade < u_cascades && is_within(place.point, size, 1.0)) {
    float travelled = cells;
    march(place.point, normal, size, STOPS_DIFFUSE, travelled);
    place.point += normal * (travelled < cells ? 0.7 * travelled : travelled);
  }
  return place;
}

int cascade_for(vec3 point, float border) {
  int cascade = 0;
  while (cascade < u_cascades && !is_within(in_cells(point, cascade), size_of(cascade), border)) {
    cascade++;
  }
  return cascade;
}

#define NUDGE 0.3

// Where rays start from a point of a surface. `border` is how far inside a cascade it must lie to use it.
Place start_on(vec3 point, vec3 geometric_normal, float curved, float border) {
  Place place;
  place.cascade = cascade_for(point, border);
  int cascade = min(place.cascade, u_cascades - 1);
  place.point = in_cells(point, cascade);
  if (place.cascade < u_cascades) {
    // The nudge decides the side where a curved surface parts from its surfels' planes.
    vec3 cell = floor(on_its_side(place.point + geometric_normal * NUDGE, size_of(cascade), true));
    vec3 on_surface = place.point;
    place.point = inside_cell(on_surface, cell);
    // At a level surface's edge there may be no blocked face to say that the cell lies under it.
    float under = dot(cell + 0.5 - on_surface, geometric_normal) < 0.0 ? OVER_HALF_A_CELL : 0.0;
    float height = max(step_height(geometric_normal), max(OVER_HALF_A_CELL * curved, under));
    place = lifted(place, geometric_normal, height - dot(place.point - on_surface, geometric_normal));
  }
  return place;
}
