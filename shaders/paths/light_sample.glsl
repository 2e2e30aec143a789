// The maps of each vertex's sample of a light. The first two are laid out as a path's, so a material can be run there.
layout(rgba32f) readonly uniform image2D light_origin_map;  // the vertex, and the reach
layout(rgba32f) readonly uniform image2D light_direction_map;  // and the pdf
layout(rgba32f) readonly uniform image2D light_map;  // the radiance over the pdf; the source and its flags

float pack_source(int source, int flags) {
  return float(((source - FROM_WORLD) << 8) | flags);
}

int source_of(vec4 light) {
  return (int(light.a) >> 8) + FROM_WORLD;
}

bool has_flag(vec4 light, int flag) {
  return (int(light.a) & flag) != 0;
}
