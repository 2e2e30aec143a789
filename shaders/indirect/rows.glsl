// Long lists as textures.
#include "lib/common.glsl"

ivec2 cell_texel(int index) {
  return list_texel(index, CELL_ROW_BITS);
}

ivec2 surfel_texel(int index) {
  return list_texel(index, SURFEL_ROW_BITS);
}
