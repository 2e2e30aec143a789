// A = max(1 - s (1 - V), 0)^k.

uniform float u_scale;
uniform float u_contrast;
uniform vec2 u_calibrated;  // the s and k for which A stands for real occlusion

// By the user's s and k, and by the calibrated ones.
vec2 shaped(float obscurance) {
  vec2 open = clamp(1.0 - vec2(u_scale, u_calibrated.x) * obscurance, 0.0, 1.0);
  return vec2(open.x < 1.0 ? pow(open.x, u_contrast) : 1.0, open.y < 1.0 ? pow(open.y, u_calibrated.y) : 1.0);
}
