// Hard, percentage-closer (Reeves et al. 1987) and percentage-closer soft shadows (Fernando 2005).

uniform int u_blocker_taps;
uniform int u_filter_taps;

#define PCF_TEXELS 2.5
#define THOROUGH 16  // taps
#define SHARPEST 0.6  // a radius, in texels

// A small disc has few texels to read, and each tap reads four.
int taps_for(ShadowReceiver r, float radius, int most) {
  return int(min(squared(radius / r.texel) + 1.5, float(most)));
}

// The light that gets through, and whether this is a penumbra.
//
// One loop does the blocker search and then the filter. Where the search has less than a texel to look
// at, as on open ground, its first tap is the answer.
vec2 lamp_visibility(ShadowReceiver r, vec2 noise) {
#ifdef HARD
  return vec2(1.0 - blockers_at(r, vec2(0.0)).x, 0.0);
#else
#ifdef PCSS
  float radius = penumbra_radius(r, r.widest_gap);
  bool searching = radius > SHARPEST * r.texel;
#else
  float radius = u_radius > 0.0 ? PCF_TEXELS * r.texel : 0.0;
  bool searching = false;
#endif
  int taps = taps_for(r, radius, searching ? u_blocker_taps : u_filter_taps);
  vec2 direction = on_circle(noise.x);
  vec3 total = vec3(0.0);
  float hits = 0.0;
  bool missed = false;
  bool soft = false;
  for (int i = 0; i < taps; i++) {
    // The search crowds toward the centre, where the blockers of a narrow penumbra are. Within one texel,
    // bilinear weights do the filtering, and a random tap would only add grain.
    float share = searching ? max(float(i) - noise.y, 0.0) / max(float(taps - 1), 1.0) :
                              sqrt((float(i) + noise.y) / float(taps));
    float away = share * radius * clamp01((radius / r.texel - SHARPEST) / SHARPEST);
    vec2 found = blockers_at(r, direction * away);
    bool reaches = penumbra_radius(r, found.y / max(found.x, 1e-6)) + r.texel >= away;
    // Each tap stands for a part of the lamp, which counts by its height over the surface.
    float weight = searching ? share + 0.1 : max(dot(r.cosines, vec3(direction * share, 1.0)), 1e-4);
    // A blocker whose penumbra does not reach here only hides what the map would have shown behind it.
    total += weight * (reaches || found.x == 0.0 ? 1.0 : 0.01) * vec3(found * float(reaches || !missed), 1.0);
    hits += found.x;
    direction = turned(direction, GOLDEN_TURN);
    if (searching && i == taps - 1) {
      // A few taps can miss a blocker, and calling that lit would eat into the penumbra. The whole disc
      // is then filtered, for blockers whose own penumbra reaches here.
      missed = total.y <= 0.0;
      radius = missed ? radius : penumbra_radius(r, total.y / total.x);
      soft = !missed && hits < float(taps) - 0.01;
      // A thorough search that agrees throughout needs only one more tap.
      radius = taps >= THOROUGH && !soft ? 0.0 : radius;
      taps = taps_for(r, radius, u_filter_taps);
      searching = false;
      total = vec3(0.0);
      i = -1;
    }
  }
  float blocked = total.x / total.z;
  soft = soft || (radius > SHARPEST * r.texel && blocked > 0.0 && blocked < 0.999);
  return vec2(clamp01(1.0 - blocked), float(soft));
#endif
}
