// Worley's cellular noise (1996), with Quilez's smooth and edge variants.
#include "nodes/hash.glsl"
#include "nodes/math.glsl"

#define EUCLIDEAN 0
#define MANHATTAN 1
#define CHEBYCHEV 2
#define MINKOWSKI 3
#define FEATURE_F1 0
#define FEATURE_F2 1
#define FEATURE_SMOOTH_F1 2

struct Lattice {
  int dimensions;
  int metric;
  float exponent;
  float randomness;
  float smoothness;
  bool uses_pcg;
};

struct Cell {
  float range;
  vec3 color;
  vec4 position;
};

Lattice make_lattice(int dimensions, int metric, float exponent, float randomness, float smoothness, bool uses_pcg) {
  Lattice l;
  l.dimensions = dimensions;
  l.metric = metric;
  l.exponent = exponent;
  l.randomness = clamp01(randomness);
  l.smoothness = clamp(0.5 * smoothness, 1e-6, 0.5);
  l.uses_pcg = uses_pcg && dimensions > 1;
  return l;
}

float metric_length(vec4 v, Lattice l) {
  v = abs(v);
  if (l.metric == MINKOWSKI) {
    return pow(dot(pow(v + 1e-30, vec4(l.exponent)), dimension_mask(l.dimensions)), 1.0 / l.exponent);
  }
  return l.metric == EUCLIDEAN ? length(v) : l.metric == MANHATTAN ? dot(v, vec4(1.0)) : max(max_of(v.xyz), v.w);
}

int neighbourhood_size(int side, Lattice l) {
  return side * (l.dimensions > 1 ? side : 1) * (l.dimensions > 2 ? side : 1) * (l.dimensions > 3 ? side : 1);
}

// The i-th cell of a block `side` cells wide about `centre`.
vec4 neighbour(vec4 centre, int i, int side, Lattice l) {
  float n = float(side);
  vec4 digits = floor((float(i) + 0.5) / vec4(1.0, n, n * n, n * n * n));
  // Through integers, since the hash tells -0 from 0.
  return vec4(ivec4(centre + (digits - n * vec4(digits.yzw, 0.0) - float(side / 2)) * dimension_mask(l.dimensions)));
}

vec4 site_of(vec4 cell, Lattice l) {
  return cell + l.randomness * (l.uses_pcg ? pcg_point(cell, l.dimensions) : random_point(cell, l.dimensions));
}

vec3 color_of(vec4 cell, Lattice l) {
  return l.uses_pcg ? pcg_point(cell, max(l.dimensions, 3)).xyz : random_color(cell, l.dimensions);
}

// The cell of the site nearest to p, or of the second nearest.
vec4 nearest_cell(vec4 p, vec4 around, Lattice l, bool second) {
  vec2 ranges = vec2(1e30);
  vec4 best = around;
  vec4 next = around;
  for (int i = 0; i < neighbourhood_size(3, l); i++) {
    vec4 cell = neighbour(around, i, 3, l);
    float range = metric_length(site_of(cell, l) - p, l);
    next = range < ranges.x ? best : range < ranges.y ? cell : next;
    best = range < ranges.x ? cell : best;
    ranges = vec2(min(range, ranges.x), clamp(range, ranges.x, ranges.y));
  }
  return second ? next : best;
}

Cell cell_at(vec4 cell, vec4 p, Lattice l) {
  Cell c;
  c.position = site_of(cell, l);
  c.range = metric_length(c.position - p, l);
  c.color = color_of(cell, l);
  return c;
}

Cell smooth_cell(vec4 p, Lattice l) {
  vec4 origin = floor(p);
  Cell total;
  total.range = 0.0;
  total.color = vec3(0.0);
  total.position = vec4(0.0);
  for (int i = 0; i < neighbourhood_size(5, l); i++) {
    Cell c = cell_at(neighbour(origin, i, 5, l), p, l);
    float share = i == 0 ? 1.0 : smoothstep(-1.0, 1.0, (total.range - c.range) / l.smoothness);
    float dip = l.smoothness * share * (1.0 - share);
    total.range = mix(total.range, c.range, share) - dip;
    dip /= 1.0 + 3.0 * l.smoothness;
    total.color = mix(total.color, c.color, share) - dip;
    total.position = mix(total.position, c.position, share) - dip * dimension_mask(l.dimensions);
  }
  return total;
}

// `octaves` holds the detail, the roughness and the lacunarity.
Cell fractal_voronoi(vec4 p, Lattice l, int feature, vec3 octaves, bool normalized) {
  float detail = clamp(octaves.x, 0.0, 15.0);
  Cell total;
  total.range = 0.0;
  total.color = vec3(0.0);
  total.position = vec4(0.0);
  float amplitude = 1.0;
  float amplitudes = 0.0;
  float scale = 1.0;
  for (int i = 0; i <= turns_within(ceil(detail), 15); i++) {
    vec4 q = p * scale;
    Cell c;
    if (feature == FEATURE_SMOOTH_F1) {
      c = smooth_cell(q, l);
    }
    else {
      c = cell_at(nearest_cell(q, floor(q), l, feature == FEATURE_F2), q, l);
    }
    float weight = amplitude * clamp01(detail + 1.0 - float(i));
    total.range += weight * c.range;
    total.color += weight * c.color;
    total.position = mix(total.position, c.position / scale, weight);
    amplitudes += weight;
    amplitude *= clamp01(octaves.y);
    scale *= octaves.z;
  }
  if (normalized) {
    float farthest = metric_length((0.5 + 0.5 * l.randomness) * dimension_mask(l.dimensions), l);
    total.range /= amplitudes * farthest * (feature == FEATURE_F2 ? 2.0 : 1.0);
    total.color /= amplitudes;
  }
  return total;
}

float edge_range(vec4 p, Lattice l) {
  vec4 own = site_of(nearest_cell(p, floor(p), l, false), l) - p;
  float range = 1e30;
  for (int i = 0; i < neighbourhood_size(3, l); i++) {
    vec4 other = site_of(neighbour(floor(p), i, 3, l), l) - p;
    float apart = distance(other, own);
    range = apart > 0.01 ? min(range, 0.5 * dot(own + other, other - own) / apart) : range;
  }
  return range;
}

float fractal_voronoi_edge(vec4 p, Lattice l, vec3 octaves, bool normalized) {
  float detail = clamp(octaves.x, 0.0, 15.0);
  float farthest = 0.5 + 0.5 * l.randomness;
  vec2 total = vec2(8.0, farthest);
  float amplitude = 1.0;
  float scale = 1.0;
  for (int i = 0; i <= turns_within(ceil(detail), 15); i++) {
    vec2 octave = vec2(min(total.x, edge_range(p * scale, l) / scale), farthest / scale);
    total = mix(total, octave, amplitude * clamp01(detail + 1.0 - float(i)));
    amplitude *= clamp01(octaves.y);
    scale *= octaves.z;
  }
  return normalized ? total.x / total.y : total.x;
}

// Half the distance from the nearest site to its own nearest one.
float voronoi_radius(vec4 p, Lattice l) {
  vec4 cell = nearest_cell(p, floor(p), l, false);
  vec4 site = site_of(cell, l);
  return 0.5 * distance(site, site_of(nearest_cell(site, cell, l, true), l));
}
