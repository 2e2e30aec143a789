// Hard, percentage-closer (Reeves et al. 1987) and percentage-closer soft shadows (Fernando 2005).

uniform int u_blocker_taps;
uniform int u_filter_taps;

#define PCF_TEXELS 2.5
#define THOROUGH 16  // taps
#define SHARPEST 0.6  // a radius, in texels
#define MOST_RETRIES 2
#define APART 8.0  // two blockers whose penumbrae differ by this factor are different things

// What the blocker search has found.
struct Blockers {
  vec2 total;  // weighted sums of what blockers_at gives
  float hits;
  float central;  // the penumbra of the blocker before the lamp's centre
  float narrowest;  // of the penumbrae that reach the receiver
};

vec2 blockers_at(ShadowReceiver r, vec2 sideways) {
  return blockers(tap_at(r, sideways));
}

// A small disc has few texels to read, and each tap reads four.
int taps_for(ShadowReceiver r, float radius, int most) {
  return turns_within(squared(radius / r.texel) + 1.5, most);
}

float penumbra_of(ShadowReceiver r, vec2 found) {
  return penumbra_radius(r, found.y / max(found.x, 1e-20));
}

void add_blocker(inout Blockers b, ShadowReceiver r, vec2 found, float share, float away) {
  float penumbra = penumbra_of(r, found);
  bool reaches = found.x > 0.0 && penumbra + r.texel >= away;
  b.total += found * (share + 0.1) * (reaches ? 1.0 : 0.01);
  b.central = share == 0.0 ? penumbra : b.central;
  // A low thing that shows beside a high one marks a gap in the high one's shadow.
  b.hits += away < b.central && APART * penumbra < b.central ? 0.0 : found.x;
  b.narrowest = reaches ? min(b.narrowest, penumbra) : b.narrowest;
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
  Blockers seen;
  seen.total = vec2(0.0);
  seen.hits = seen.central = 0.0;
  seen.narrowest = radius;
  vec2 filtered = vec2(0.0);
  float reach = radius;
  int retries = 0;
  bool soft = false;
  int i = 0;
  do {
    // The search crowds toward the centre, where the blockers of a narrow penumbra are. Within one texel,
    // bilinear weights do the filtering, and a random tap would only add grain.
    float share = searching ? max(float(i) - noise.y, 0.0) / max(float(taps - 1), 1.0) :
                              sqrt((float(i) + noise.y) / float(taps));
    float away = share * reach * clamp01((reach / r.texel - SHARPEST) / SHARPEST);
    vec2 found = blockers_at(r, direction * away);
    bool retry = false;
#ifdef PCSS
    // A filter tap stands for a ray to one part of the lamp, and tests it at the blockers' mean distance.
    // Where it meets a nearer blocker, or none, the ray is tested again at that or the nearest one's distance.
    float nearer = found.x > 0.0 ? penumbra_of(r, found) : seen.narrowest;
    retry = !searching && retries < MOST_RETRIES && nearer + r.texel < 0.9 * reach;
    found *= float(retries == 0 || nearer < APART * reach);
    reach = retry ? nearer : radius;
    retries = retry ? retries + 1 : 0;
#endif
    if (searching) {
      add_blocker(seen, r, found, share, away);
    } else if (!retry) {
      // Each part of the lamp counts by its height over the surface.
      filtered += vec2(found.x, 1.0) * max(dot(r.cosines, vec3(direction * share, 1.0)), 1e-4);
    }
    direction = retry ? direction : turned(direction, GOLDEN_TURN);
    i += int(!retry);
    if (searching && i == taps) {
      // A few taps can miss a blocker, and calling that lit would eat into the penumbra. The whole disc is
      // then filtered. A thorough search that agrees throughout needs only one more tap.
      bool missed = seen.total.y <= 0.0;
      soft = !missed && seen.hits < float(taps) - 0.01;
      reach = radius = taps >= THOROUGH && !soft ? 0.0 : missed ? radius : penumbra_of(r, seen.total);
      taps = taps_for(r, radius, u_filter_taps);
      searching = false;
      i = 0;
    }
  } while (i < taps);
  float blocked = filtered.x / filtered.y;
  soft = soft || (radius > SHARPEST * r.texel && blocked > 0.0 && blocked < 0.999);
  return vec2(clamp01(1.0 - blocked), float(soft));
#endif
}
