// Arithmetic as Blender defines it: what is undefined gives 0.

float safe_divide(float a, float b) {
  return b != 0.0 ? a / b : 0.0;
}

vec3 safe_divide(vec3 a, vec3 b) {
  return vec3(safe_divide(a.x, b.x), safe_divide(a.y, b.y), safe_divide(a.z, b.z));
}

float safe_power(float base, float exponent) {
  float size = exponent == 0.0 ? 1.0 : base == 0.0 ? 0.0 : pow(abs(base), exponent);
  float parity = mod(exponent, 2.0);
  return base >= 0.0 || parity == 0.0 ? size : parity == 1.0 ? -size : 0.0;
}

vec3 safe_power(vec3 a, vec3 b) {
  return vec3(safe_power(a.x, b.x), safe_power(a.y, b.y), safe_power(a.z, b.z));
}

float floored_modulo(float a, float b) {
  return b != 0.0 ? a - floor(a / b) * b : 0.0;
}

vec3 floored_modulo(vec3 a, vec3 b) {
  return vec3(floored_modulo(a.x, b.x), floored_modulo(a.y, b.y), floored_modulo(a.z, b.z));
}

float smooth_minimum(float a, float b, float width) {
  float overlap = safe_divide(max(width - abs(a - b), 0.0), width);
  return min(a, b) - overlap * overlap * overlap * width / 6.0;
}

vec3 stepped(vec3 t, vec3 steps) {
  return safe_divide(floor(t * (steps + 1.0)), max(steps, 0.0));
}

vec3 smootherstep(vec3 t) {
  t = clamp(t, 0.0, 1.0);
  return t * t * t * (10.0 + t * (6.0 * t - 15.0));
}
