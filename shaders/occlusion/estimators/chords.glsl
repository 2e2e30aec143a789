// For estimators that measure the filled length of lines of sight through a ball.

// Places along the line count toward the eye, from its point nearest the ball's centre.
struct Chord {
  vec3 middle;
  vec3 to_eye;
  float half_length;
  float ground;  // where the receiver's tangent plane crosses it
  float surface;  // where the stored surface does
  float solidity;  // fades for a surface so far in front that the ball is behind it, not inside
};

vec2 disc_point(Receiver p, int i) {
  vec2 random = stratified(p, i);
  return on_circle(random.y) * sqrt(random.x);
}

Chord chord_through(Receiver p, vec2 on_disc, vec3 centre, float radius, int layer) {
  Tap tap = tap_before(p, centre + basis_about(p.toward_eye) * vec3(on_disc * radius, 0.0), layer);
  Chord c;
  c.to_eye = tap.to_eye;
  float along = dot(tap.offset - centre, c.to_eye);
  c.middle = tap.offset - along * c.to_eye;
  c.half_length = sqrt(max(squared(radius) - dot(c.middle - centre, c.middle - centre), 0.0));
  float facing = max(dot(p.normal, c.to_eye), 1e-3);
  c.ground = clamp((tap.bias - dot(p.normal, c.middle)) / facing, -c.half_length, c.half_length);
  c.surface = clamp(along, -c.half_length, c.half_length);
  c.solidity = tap.found ? clamp01(1.0 - (along - c.half_length) / u_thickness) : 0.0;
  return c;
}

// Adds the length that the layers fill above the ground, and returns the first layer's chord.
Chord add_filled_length(inout Obscurance o, Receiver p, vec2 on_disc, vec3 centre, float radius) {
  Chord first;
  float longest = 0.0;
  for (int layer = LAYERS - 1; layer >= 0; layer--) {
    first = chord_through(p, on_disc, centre, radius, layer);
    float gain = max((first.surface - first.ground) * first.solidity - longest, 0.0);
    add_occluder(o, gain, first.middle + first.to_eye * 0.5 * (first.surface + first.ground));
    longest += gain;
  }
  return first;
}
