// Unit vectors as points of the square [-1, 1]^2. Cigolle et al. 2014.

vec2 signs_of(vec2 v) {
  return vec2(v.x >= 0.0 ? 1.0 : -1.0, v.y >= 0.0 ? 1.0 : -1.0);
}

vec2 to_octahedron(vec3 direction) {
  vec2 p = direction.xy / (abs(direction.x) + abs(direction.y) + abs(direction.z));
  return direction.z >= 0.0 ? p : (1.0 - abs(p.yx)) * signs_of(p);
}

vec3 from_octahedron(vec2 p) {
  float z = 1.0 - abs(p.x) - abs(p.y);
  return normalize(vec3(p + min(z, 0.0) * signs_of(p), z));
}

uint pack_normal(vec3 normal) {
  uvec2 steps = uvec2(ivec2(to_octahedron(normal) * 32767.0 + 32767.5));
  return steps.x | (steps.y << 16u);
}

vec3 unpack_normal(uint bits) {
  return from_octahedron(vec2(ivec2(bits & 0xffffu, bits >> 16u) - 32767) / 32767.0);
}

// In 24 bits, which a float holds exactly.
float pack_unit_vector(vec3 v) {
  return dot(floor(to_octahedron(v) * 2047.0 + 2047.5), vec2(1.0, 4096.0));
}

vec3 unpack_unit_vector(float value) {
  return from_octahedron(vec2(ivec2(int(value) & 4095, int(value) >> 12) - 2047) / 2047.0);
}
