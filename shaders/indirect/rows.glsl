// Long lists as textures.

ivec2 cell_texel(int index) {
  return ivec2(index & 4095, index >> 12);
}

ivec2 surfel_texel(int index) {
  return ivec2(index & 1023, index >> 10);
}
