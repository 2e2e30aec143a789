// Turns a path at a surface: one microfacet is drawn, and the path is reflected or refracted at it.
#include "lib/ggx.glsl"
#include "lib/noise.glsl"
#include "rays/path.glsl"
#ifdef ANISOTROPY
#include "lobes/anisotropy.glsl"
#endif

uniform ivec2 u_frame_offset;
uniform vec3 u_sequence;  // this sample's shift of the noise, and its choice among branches
uniform float u_film_roughness;  // glass up to this roughness shows the transparent film
uniform float u_lost_tail;  // the share of a lobe that is left out, since its rare rays would show as grain

// The normals are on the side that the path comes from.
struct Interface {
  vec3 geometric_normal;
  vec3 N;
  vec3 H;  // the microfacet's
  float roughness;
  float curvature;
  float clearance;  // how far off the surface the next ray starts
};

// It differs from bounce to bounce.
vec2 path_noise(Path path) {
  float bounce = float(path.depths.x + path.depths.y);
  return fract(tiled_noise(ivec2(gl_FragCoord.xy) + u_frame_offset) + u_sequence.xy + bounce * R2_STEP);
}

vec3 drawn_microfacet(Path path, mat3 basis, vec2 alpha) {
  return basis * sample_visible_normal(-path.direction * basis, alpha, path_noise(path) * vec2(1.0 - u_lost_tail, 1.0));
}

Interface interface_at(Path path, vec3 geometric_normal, vec3 normal, float roughness) {
  Interface i;
  i.geometric_normal = geometric_normal;
  i.N = facing_normal(normal, -path.direction, LEAST_NOV);
  i.H = drawn_microfacet(path, basis_about(i.N), vec2(squared(roughness)));
  i.roughness = roughness;
  i.curvature = 0.0;
  i.clearance = 8e-6 * max_of(abs(path.origin));
  return i;
}

void stretch_microfacet(inout Interface i, Path path, vec3 stretch) {
#ifdef ANISOTROPY
  i.H = drawn_microfacet(path, stretched_basis(stretch, i.N), stretched_alpha(stretch, squared(i.roughness)));
#endif
}

// `side` is the geometric normal on the side that the path leaves by. A smooth normal can send it to the other.
// `bend` is the share of a tilt of the normal that the direction follows: 2 for a mirror.
Path turned_path(Path path, Interface i, vec3 direction, vec3 side, float bend) {
  path.direction = normalize(direction + side * max(0.005 - dot(direction, side), 0.0));
  path.origin += side * i.clearance;
  path.spread = min(path.spread + bend * i.curvature * path.width, 0.5);
  path.roughness = sqrt(length(vec2(squared(path.roughness), 0.5 * bend * squared(i.roughness))));
  path.marks = (path.marks & SEES_FILM) | (i.roughness < 0.004 ? IS_SINGULAR : 0);
  return path;
}

Path reflected_path(Path path, Interface i) {
  path = turned_path(path, i, reflect(path.direction, i.H), i.geometric_normal, 2.0);
  path.marks &= ~SEES_FILM;
  path.kind = GLOSSY_RAY;
  path.depths.x++;
  return path;
}

// Refracted if it `passes`, and else reflected. `ior` is negative for a thin wall, which only scatters.
// `absorption` is that of the solid.
Path path_at_glass(Path path, Interface i, bool passes, float ior, bool backfacing, vec3 absorption) {
  float ratio = backfacing ? abs(ior) : 1.0 / abs(ior);
  vec3 direction = refract(path.direction, i.H, ratio);
  float bend = abs(1.0 - ratio);
  if (ior < 0.0) {
    bend = 1.7 * abs(ior + 1.0);
    direction = path.direction + (i.N - i.H) * bend;
    i.curvature = 0.0;
  }
  // A microfacet of rough glass may reflect it all.
  passes = passes && dot(direction, direction) > 0.01;
  direction = passes ? direction : reflect(path.direction, i.H);
  path = turned_path(path, i, direction, passes ? -i.geometric_normal : i.geometric_normal, passes ? bend : 2.0);
  path.marks = SEES_LAMPS | (passes && i.roughness <= u_film_roughness ? path.marks : path.marks & ~SEES_FILM);
  path.kind = passes ? TRANSMISSION_RAY : GLOSSY_RAY;
  path.depths.xy += ivec2(!passes, passes);
  // Solids may overlap, so their media add up. Rounding must leave nothing of one that is left.
  vec3 medium = path.absorption + (!passes || ior < 0.0 ? vec3(0.0) : backfacing ? -absorption : absorption);
  path.absorption = medium * step(0.05 * absorption, medium);
  return path;
}
