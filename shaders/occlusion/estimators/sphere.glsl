// Mittring 2007: points in the whole ball, mirrored about a random plane per pixel. Half of them lie
// under open ground, which therefore gives 0.5.

Obscurance estimate(Receiver p) {
  Obscurance o = no_obscurance();
  float height = 2.0 * p.noise.y - 1.0;
  vec3 mirror = vec3(on_circle(p.noise.x) * sqrt(1.0 - squared(height)), height);
  for (int i = 0; i < u_taps; i++) {
    // Points come in opposite pairs.
    float pair = float(i / 2);
    float z = (pair + p.shift) / float((u_taps + 1) / 2);
    vec3 direction = vec3(on_circle(fract(pair * GOLDEN_RATIO)) * sqrt(1.0 - z * z), z) * ((i & 1) == 0 ? 1.0 : -1.0);
    vec3 offset = reflect(direction, mirror) * pow(fract(p.turn + pair * R2_STEP.x), 1.0 / 3.0);
    float blocked = 0.0;
    for (int layer = 0; layer < LAYERS; layer++) {
      Tap tap = tap_before(p, offset, layer);
      float behind = tap.offset.z - offset.z;
      float layer_blocks = behind > 0.0 ? mix(1.0, 0.5, clamp01(behind - 2.0)) : 0.0;
      blocked = max(blocked, tap.found ? layer_blocks : layer == 0 ? 0.5 : 0.0);
    }
    // The ground's own half says nothing about where the occluders are.
    o.amount += blocked;
    o.direction += dot(offset, p.normal) > 0.0 ? blocked * unit_or(offset, p.normal) : vec3(0.0);
  }
  return scaled(o, 1.0 / float(u_taps));
}
