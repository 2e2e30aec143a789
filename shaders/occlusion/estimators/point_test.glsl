// Whether a point above the receiver's surface lies behind a stored one, by less than `deepest` radii.
// Whatever hides such a point is above the surface too. Asking for that as well keeps a plane from
// hiding its own points where a tap is rounded to a pixel.
bool is_blocked(Receiver p, vec3 offset, float deepest) {
  bool blocked = false;
  for (int layer = 0; layer < LAYERS; layer++) {
    Tap tap = tap_before(p, offset, layer);
    float behind = tap.offset.z - offset.z - tap.bias;
    blocked = blocked || (tap.found && behind > 0.0 && behind < deepest && dot(tap.offset, p.normal) > tap.bias);
  }
  return blocked;
}
