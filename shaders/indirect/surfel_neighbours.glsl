// The four surfels that continue each one's surface. No blocked face lies between them, so light that is
// shared with them cannot leak.
#include "indirect/surfels.glsl"

out vec4 out_neighbours;

bool is_face_blocked(int word, vec3 step_along) {
  return word < 0 && (word & face_toward(step_along)) != 0;
}

// The surface may step up or down by a cell.
float neighbour_toward(Surfel s, vec3 down, vec3 step_along, float own) {
  vec4 size = size_of(s.place.cascade);
  int word = word_at(s.cell, size);
  bool climbs = is_face_blocked(word, step_along);
  vec3 cell = climbs ? s.cell - down : s.cell;
  bool open = is_within(s.cell, size, 1.0) && !(climbs && (is_face_blocked(word, -down) || is_face_blocked(word_at(max(cell, 0.0), size), step_along)));
  cell = open ? cell + step_along : s.cell;
  int level = surfel_on(word_at(cell, size), 1 << s.face);
  int surfel = level != NO_SURFEL ? level : surfel_on(word_at(cell + down * float(open), size), 1 << s.face);
  bool alike = dot(unpack_direction(imageLoad(shape_map, surfel_texel(max(surfel, 0))).w), s.normal) > 0.8;
  return open && surfel != NO_SURFEL && alike ? float(surfel) : own;
}

void main() {
  Surfel s = own_surfel();
  vec3 axis = vec3(equal(ivec3(s.face >> 1), ivec3(0, 1, 2)));
  float own = floor(gl_FragCoord.y) * float(1 << SURFEL_ROW_BITS) + floor(gl_FragCoord.x);
  vec4 found = vec4(own);
  for (int i = 0; i < 4; i++) {
    vec3 step_along = (i < 2 ? axis.yzx : axis.zxy) * float(2 * (i & 1) - 1);
    found = vec4(found.yzw, neighbour_toward(s, axis * float(2 * (s.face & 1) - 1), step_along, own));
  }
  out_neighbours = found;
}
