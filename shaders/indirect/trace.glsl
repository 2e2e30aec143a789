// Follows a ray through the lattices, leaping over open space.
#include "indirect/lattice.glsl"

#define UNLIMITED 1e30

struct Hit {
  int surfel;
  Place place;  // where the ray ended
  float way;
};

// Ends at a wall, after `reach` cells, or at the lattice's border. Returns the way gone in `reach`.
int march(vec3 origin, vec3 direction, vec4 size, vec3 kind, inout float reach) {
  // Mirrored, so that the ray rises along every axis.
  vec3 rising = step(0.0, direction);
  vec3 mirror = rising * 2.0 - 1.0;
  vec3 start = origin * mirror + (1.0 - rising) * size.xyz;
  vec3 speed = max(abs(direction), 1e-8);
  vec3 pace = 1.0 / speed;
  vec3 strides = vec3(1.0, size.x, size.x * size.y);
  float first = size.w + dot((1.0 - rising) * (size.xyz - 1.0), strides);
  strides *= mirror;
  ivec3 faces = ivec3(vec3(1.0, 4.0, 16.0) * (1.0 + rising));
  int octant = int(dot(rising, vec3(1.0, 2.0, 4.0)));
  vec3 end = size.xyz - 1.0;

  vec3 cell = floor(start);
  int word = 0;
  int wall = 0;
  float gone = 0.0;
  // With a later test, llvmpipe would lose `word` and `gone` of the rays that end first.
  while (wall == 0 && gone < reach && all(lessThan(cell, end))) {
    word = floatBitsToInt(imageLoad(cell_map, cell_texel(int(first + dot(cell, strides)))).x);
    int digits = (word >> octant) & 0x010101 & ~(word >> 31);
    float leap = intBitsToFloat((((digits | (digits >> 7) | (digits >> 14)) & 7) + 127) << 23);
    vec3 beyond = min(cell + leap, end);
    vec3 exits = (beyond - start) * pace;
    gone = min(exits.x, min(exits.y, exits.z));
    bool by_x = exits.x <= min(exits.y, exits.z);
    bool by_y = !by_x && exits.y <= exits.z;
    wall = word & (word >> 31) & (by_x ? faces.x : by_y ? faces.y : faces.z);
#ifdef SELECTIVE
    wall = dot(imageLoad(shape_map, surfel_texel(max(surfel_on(word, wall), 0))).xyz, kind) > 0.0 ? wall : 0;
#endif
    vec3 reached = clamp(floor(start + speed * gone), cell, beyond - 1.0);
    cell = vec3(by_x ? beyond.x : reached.x, by_y ? beyond.y : reached.y, by_x || by_y ? reached.z : beyond.z);
  }
  bool stopped = wall != 0 && gone < reach;
  reach = min(reach, gone);
  return stopped ? surfel_on(word, wall) : NO_SURFEL;
}

// `reach` is in the scene's units. With SELECTIVE, some walls let some kinds of ray through.
// A ray that meets nothing keeps its start, and has gone no way.
Hit trace(Place start, vec3 direction, vec3 kind, float reach) {
  Hit hit;
  hit.surfel = NO_SURFEL;
  hit.place = start;
  hit.way = 0.0;
  vec3 point = vec3(0.0);
  float way = 0.0;
  int lattice = start.lattice;
  bool goes_on;
  do {
    vec4 size = size_of(lattice);
    vec4 placing = placing_of(lattice);
    bool entering = lattice > start.lattice;
    vec3 origin = entering ? (point - placing.xyz) / placing.w : start.point;
    bool within = lattice < u_lattices && is_within(origin, size, 1.0);
    origin = on_its_side(origin, size, entering && within);
    float allowed = within ? min((reach - way) / placing.w, UNLIMITED) : 0.0;
    float gone = allowed;
    int surfel = march(origin, direction, size, kind, gone);
    vec3 end = origin + direction * gone;
    way += gone * placing.w;
    if (surfel != NO_SURFEL) {
      hit.surfel = surfel;
      hit.place.point = end;
      hit.place.lattice = lattice;
      hit.way = way;
      break;
    }
    point = end * placing.w + placing.xyz;
    bool in_scene = all(greaterThan(point, u_scene_low - 0.6 * placing.w)) &&
                    all(lessThan(point, u_scene_high + 0.6 * placing.w));
    goes_on = !within || (gone < allowed && in_scene);
  } while (goes_on && ++lattice < u_lattices);
  return hit;
}

// A sloping surface becomes steps, which rise this many cells over it. A level one has none.
float step_height(vec3 normal) {
  float slope = dot(abs(normal), vec3(1.0));
  return slope > 1.0005 ? 0.52 * slope : 0.0;
}

// Raises a ray's start over the steps, as far as no wall is in the way.
Place lifted(Place place, vec3 normal, float cells) {
  vec4 size = size_of(place.lattice);
  if (cells > 0.0 && place.lattice < u_lattices && is_within(place.point, size, 1.0)) {
    float gone = cells;
    march(place.point, normal, size, STOPS_DIFFUSE, gone);
    place.point += normal * (gone < cells ? 0.7 * gone : gone);
  }
  return place;
}

// Where a ray meets the plane of the surface that its wall stands for, in the field's space.
vec3 on_its_plane(Hit hit, vec3 direction) {
  vec4 shape = imageLoad(shape_map, surfel_texel(max(hit.surfel, 0)));
  vec3 normal = unpack_direction(shape.w);
  float way = dot(hit.place.point - point_of(shape), normal) / max(-dot(direction, normal), 0.1);
  hit.place.point += direction * way;
  return in_field(hit.place);
}

int lattice_for(vec3 point, float border) {
  int lattice = 0;
  while (lattice < u_lattices && !is_within(in_cells(point, lattice), size_of(lattice), border)) {
    lattice++;
  }
  return lattice;
}

#define NUDGE 0.3

// Where rays start from a point of a surface. `border` is how far inside a lattice it must lie to use it.
Place start_on(vec3 point, vec3 facet, float curved, float border) {
  Place place;
  place.lattice = lattice_for(point, border);
  int lattice = min(place.lattice, u_lattices - 1);
  place.point = in_cells(point, lattice);
  if (place.lattice < u_lattices) {
    // The nudge decides the side where a curved surface parts from its surfels' planes.
    vec3 cell = floor(on_its_side(place.point + facet * NUDGE, size_of(lattice), true));
    vec3 on_surface = place.point;
    place.point = inside_cell(on_surface, cell);
    // At a level surface's edge there may be no wall to say that the cell lies under it.
    float under = dot(cell + 0.5 - on_surface, facet) < 0.0 ? 0.52 : 0.0;
    float height = max(step_height(facet), max(0.52 * curved, under));
    place = lifted(place, facet, height - dot(place.point - on_surface, facet));
  }
  return place;
}
