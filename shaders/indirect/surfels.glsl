// For passes that run on each surfel.
#include "indirect/cascades.glsl"

layout(rgba32f) readonly uniform image2D key_map;  // its cell, and its face plus eight times its cascade

struct Surfel {
  Place place;  // on the true surface
  vec3 normal;
  vec3 cell;
  int face;
};

Surfel own_surfel() {
  vec4 key = imageLoad(key_map, ivec2(gl_FragCoord.xy));
  vec4 shape = imageLoad(shape_map, ivec2(gl_FragCoord.xy));
  Surfel s;
  s.place.point = point_of(shape);
  s.place.cascade = int(key.w) >> 3;
  s.normal = unit_or(unpack_direction(shape.w), vec3(0.0, 0.0, 1.0));
  s.cell = key.xyz;
  s.face = int(key.w) & 7;
  return s;
}

// It follows the surfel's place in the world, so that the light stays still when something else moves.
vec2 surfel_noise(Surfel s) {
  vec3 cells_from_origin = imageLoad(shape_map, ivec2(3 * s.place.cascade + 2, u_table_row)).xyz;
  vec3 cell = mod(s.cell + cells_from_origin, 1024.0);
  vec2 sum = vec2(dot(cell, vec3(0.7548777, 0.4142136, 0.236068)), dot(cell, vec3(0.5698403, 0.1339746, 0.6457513)));
  return fract(sum + 0.37 * float(s.face));
}
