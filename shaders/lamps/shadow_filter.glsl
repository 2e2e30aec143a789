// Hard, percentage-closer (Reeves et al. 1987) and percentage-closer soft shadows (Fernando 2005).

uniform int u_blocker_taps;
uniform int u_filter_taps;

#define PCF_TEXELS 2.5

// A small disc has few texels to read, and each tap reads four.
int taps_for(ShadowReceiver r, float radius, int most) {
  return int(min(2.0 * squared(radius / r.texel) + 1.0, float(most)));
}

// The share of a disc that is blocked. With `strict`, a blocker counts only if its own penumbra reaches here.
float blocked_share(ShadowReceiver r, float radius, bool strict, vec2 noise) {
  int taps = taps_for(r, radius, u_filter_taps);
  // Within one texel, bilinear weights do the filtering, and a random tap would only add grain.
  radius *= smoothstep(0.3, 1.0, radius / r.texel);
  vec2 direction = on_circle(noise.x);
  float total = 0.0;
  for (int i = 0; i < taps; i++) {
    float away = radius * sqrt((float(i) + noise.y) / float(taps));
    vec2 found = blockers_at(r, direction * away);
    total += strict && penumbra_radius(r, found.y / max(found.x, 1e-6)) + r.texel < away ? 0.0 : found.x;
    direction = turned(direction, GOLDEN_TURN);
  }
  return total / float(taps);
}

// The blockers' mean distance from the receiver, or 0 if none is found. Taps crowd toward the centre,
// where the blockers of a narrow penumbra are.
float mean_gap(ShadowReceiver r, float radius, vec2 noise) {
  int taps = taps_for(r, radius, u_blocker_taps);
  vec2 direction = on_circle(noise.x + 0.25);
  vec2 total = vec2(0.0);
  for (int i = 0; i < taps; i++) {
    float away = radius * max(float(i) - noise.y, 0.0) / max(float(taps - 1), 1.0);
    vec2 found = blockers_at(r, direction * away);
    bool reaches = penumbra_radius(r, found.y / max(found.x, 1e-6)) + r.texel >= away;
    total += found * (away + 0.1 * radius + r.texel) / r.texel * (reaches ? 1.0 : 0.01);
    direction = turned(direction, GOLDEN_TURN);
  }
  return total.y / max(total.x, 1e-12);
}

float lamp_visibility(ShadowReceiver r, vec2 noise) {
#ifdef PCSS
  float widest = penumbra_radius(r, r.widest_gap);
  float gap = mean_gap(r, widest, noise);
  // A few taps can miss a blocker. Calling that lit would eat into the penumbra.
  return 1.0 - blocked_share(r, gap > 0.0 ? penumbra_radius(r, gap) : widest, gap <= 0.0, noise);
#endif
#ifdef PCF
  return 1.0 - blocked_share(r, u_radius > 0.0 ? PCF_TEXELS * r.texel : 0.0, false, noise);
#endif
#ifdef HARD
  return 1.0 - blockers_at(r, vec2(0.0)).x;
#endif
}
