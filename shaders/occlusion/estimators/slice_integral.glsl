// The cosine-weighted integral over a slice of the sky that holds the view vector. Jimenez et al. 2016.
// Angles run from the view vector, and a vec2 is an angle's cosine and sine.

#define SHARE_UNDER 0.4

// The integral of |sin t| cos(t - normal) from 0 to the angle of v.
float integral_to(vec2 normal, vec2 v) {
  v *= inversesqrt(max(dot(v, v), 1e-20));
  // Abramowitz and Stegun 4.4.45.
  float x = abs(v.x);
  float acute = sqrt(max(1.0 - x, 0.0)) * (1.5707288 + x * (-0.2121144 + x * (0.0742610 - 0.0187293 * x)));
  float angle = v.x < 0.0 ? PI - acute : acute;
  return 0.5 * (normal.x * v.y * abs(v.y) + normal.y * (angle - v.x * abs(v.y)));
}

// For estimators that keep one occluder in each direction: the integral over what it hides of its half
// slice. Twice the mean over the directions is 1 - V.
float hidden_by(Receiver p, Tap tap) {
  float height = dot(p.normal, tap.offset) - tap.bias;
  vec3 foot = tap.offset - dot(p.normal, tap.offset) * p.normal;
  // What rises beyond R is taken for a wall, which counts as far as it is within R, and fades as it rises.
  float inside = min(height, sqrt(max(1.0 - dot(foot, foot), 0.0)));
  float solidity = clamp01(1.0 - (height - inside));
  vec3 top = foot + inside * p.normal;
  vec3 across = unit_or(tap.offset - dot(tap.offset, p.toward_eye) * p.toward_eye, vec3(0.0));
  vec2 projected = vec2(max(dot(p.normal, p.toward_eye), 1e-3), dot(p.normal, across));
  vec2 normal = normalize(projected);
  vec2 in_slice = vec2(dot(top, p.toward_eye), abs(dot(top, across)));
  float front = integral_to(normal, in_slice);
  float ground = integral_to(normal, vec2(-normal.y, normal.x));
  vec2 behind = in_slice - vec2(u_thickness, 0.0);
  float back = dot(behind, normal) > 0.0 ? integral_to(normal, behind) : ground;
  // One point cannot tell a rail from a wall, so what lies under its assumed thickness counts in part.
  float hidden = mix(back, ground, SHARE_UNDER) - front;
  return tap.found && inside > 0.0 ? max(hidden, 0.0) * length(projected) * solidity : 0.0;
}
