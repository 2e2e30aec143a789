// The tags of a path's hit, in place of a pixel's indices. The second byte is its holdout's share, and the third
// is the byte about its object.
#define TAG_ANY_SIDE 0x1000000u  // it takes light from behind too
#define TAG_FRESNEL 0x2000000u  // its specular colour is that of its glass's reflection
#define TAG_EXIT 0x4000000u  // the path leaves the surface here, after a walk under it
#define TAG_SCATTERS 0x8000000u
#define TAG_OPAQUE 0x10000000u  // it has no texel in a transmittance map

// Add Shader can weigh a shader by more than 1. The transmittance map holds the weight over this.
#define HEAVIEST_SHADER 8.0

float holdout_of(uint tags) {
  return float(int((tags >> 8u) & 255u)) / 255.0;
}

int object_bits_of(uint tags) {
  return int((tags >> 16u) & 255u);
}
