#include "nodes/math.glsl"

vec3 transformed(vec4 x, vec4 y, vec4 z, vec3 position) {
  vec4 p = vec4(position, 1.0);
  return vec3(dot(x, p), dot(y, p), dot(z, p));
}

// Rodrigues' formula. A zero axis turns nothing.
mat3 axis_rotation(vec3 axis, float angle) {
  vec3 a = unit_or(axis, vec3(0.0));
  mat3 crossing = mat3(vec3(0.0, a.z, -a.y), vec3(-a.z, 0.0, a.x), vec3(a.y, -a.x, 0.0));
  return mat3(1.0) + sin(angle) * crossing + (1.0 - cos(angle)) * (crossing * crossing);
}

mat3 euler_rotation(vec3 angles) {
  vec3 c = cos(angles);
  vec3 s = sin(angles);
  mat3 about_x = mat3(vec3(1.0, 0.0, 0.0), vec3(0.0, c.x, s.x), vec3(0.0, -s.x, c.x));
  mat3 about_y = mat3(vec3(c.y, 0.0, -s.y), vec3(0.0, 1.0, 0.0), vec3(s.y, 0.0, c.y));
  mat3 about_z = mat3(vec3(c.z, s.z, 0.0), vec3(-s.z, c.z, 0.0), vec3(0.0, 0.0, 1.0));
  return about_z * about_y * about_x;
}
