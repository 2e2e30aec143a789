// A texel of the AO textures carries all that the blur weighs it by, so that a neighbour costs one read:
// A, depth (0 on the background), normal, and A at the default scale and contrast. With DIRECTIONAL a second
// texture holds, per colour, the share of the environment's light that arrives, and the bent normal.

// Three bytes fit exactly in a float.
float pack_direction(vec3 direction) {
  return dot(floor(direction * 127.0 + 127.5), vec3(1.0, 256.0, 65536.0));
}

vec3 unpack_direction(float value) {
  int bits = int(value);
  return vec3(ivec3(bits & 255, (bits >> 8) & 255, bits >> 16) - 127) / 127.0;
}
