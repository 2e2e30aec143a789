// Nested voxel cascades, from fine to coarse. The face between two cells is blocked wherever a surface intersects
// the edge between their centres. Faces have no thickness, so a thin wall neither leaks nor fattens. Each side of
// a blocked face is a surfel.
//
// A cell's word is negative if it has blocked faces: FACE_BITS for those (low x, high x, low y ...), then the
// number of its first surfel. Otherwise it serves empty-space skipping: for each octant it holds the size of a
// cube of open cells as a power of two, with one binary digit in each of three bytes.
#include "lib/common.glsl"
#include "lib/occlusion_texel.glsl"
#include "indirect/rows.glsl"

layout(r32f) readonly uniform image2D cell_map;
// Per surfel: its place in cells plus one, signed by the kinds of ray that it stops, and its normal.
layout(rgba32f) readonly uniform image2D shape_map;
uniform int u_cascades;
uniform int u_table_row;  // of shape_map. llvmpipe reads a texel far faster than an array of uniforms
uniform vec3 u_scene_low;
uniform vec3 u_scene_high;

#define NO_SURFEL (-1)
#define STOPS_DIFFUSE vec3(1.0, 0.0, 0.0)
#define STOPS_GLOSSY vec3(0.0, 1.0, 0.0)
#define STOPS_SHADOW vec3(0.0, 0.0, 1.0)

// A point in cells, in a cascade. Past the last cascade, nothing blocks a ray.
struct Place {
  vec3 point;
  int cascade;
};

// The low corner, and a cell's size.
vec4 placing_of(int cascade) {
  return imageLoad(shape_map, ivec2(3 * min(cascade, u_cascades - 1), u_table_row));
}

// In cells, and the number of its first cell.
vec4 size_of(int cascade) {
  return imageLoad(shape_map, ivec2(3 * min(cascade, u_cascades - 1) + 1, u_table_row));
}

int word_at(vec3 cell, vec4 size) {
  return floatBitsToInt(imageLoad(cell_map, cell_texel(int(size.w + (cell.z * size.y + cell.y) * size.x + cell.x))).x);
}

// `face` is the face's bit.
int surfel_on(int word, int face) {
  int before = word & (face - 1);
  before = (before & 0x15) + ((before >> 1) & 0x15);
  return word < 0 && (word & face) != 0 ? ((word >> FACE_BITS) & 0x7fffff) + (before & 3) + ((before >> 2) & 3) + (before >> 4) : NO_SURFEL;
}

// The bit of the face that a step along one axis passes.
int face_toward(vec3 step_along) {
  return int(dot(abs(step_along), vec3(1.5, 6.0, 24.0)) + dot(step_along, vec3(0.5, 2.0, 8.0)));
}

vec3 point_of(vec4 shape) {
  return abs(shape.xyz) - 1.0;
}

float height_over(int surfel, vec3 point) {
  vec4 shape = imageLoad(shape_map, surfel_texel(max(surfel, 0)));
  return dot(point - point_of(shape), unpack_direction(shape.w));
}

vec3 inside_cell(vec3 point, vec3 cell) {
  return clamp(point, cell + 0.002, cell + 0.998);
}

// A blocked face stands up to half a cell from its surface. This moves a point that lies between the two across it.
vec3 on_its_side(vec3 point, vec4 size, bool wanted) {
  vec3 cell = floor(point);
  vec3 outward = step(0.5, point - cell) * 2.0 - 1.0;
  vec3 axis = vec3(1.0, 0.0, 0.0);
  // Past an edge, one step can lead into a solid that another must leave.
  for (int steps = wanted ? 5 : 0; steps > 0; steps--) {
    int word = word_at(clamp(cell, vec3(0.0), size.xyz - 1.0), size);
    vec3 across = outward * axis;
    int surfel = surfel_on(word, face_toward(across));
    cell += surfel != NO_SURFEL && height_over(surfel, point) < 0.0 ? across : vec3(0.0);
    axis = axis.zxy;
    steps = word < 0 ? steps : 0;
  }
  return wanted ? inside_cell(point, cell) : point;
}

vec3 in_cells(vec3 point, int cascade) {
  vec4 placing = placing_of(cascade);
  return (point - placing.xyz) / placing.w;
}

vec3 in_cache_space(Place place) {
  vec4 cascade = placing_of(place.cascade);
  return place.point * cascade.w + cascade.xyz;
}

float cell_size(int cascade) {
  return placing_of(cascade).w;
}

// The outermost cells lack some of their faces, so they count as outside.
bool is_within(vec3 point, vec4 size, float border) {
  return all(greaterThanEqual(point, vec3(border))) && all(lessThan(point, size.xyz - border));
}
