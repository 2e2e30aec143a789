// Traces each path to the next surface whose material must be run. On the way it passes the clear parts of
// cut-outs, and goes through plain glass by the brighter branch.
#include "rays/cutouts.glsl"
#include "rays/path_maps.glsl"

out uvec4 out_ray;
out uvec4 out_path;
out vec4 out_hit;
out vec4 out_segment;  // the light of the lamps that it has met, and the last ray's length

#ifdef GLASS
#include "specular/lamps.glsl"
#include "specular/branches.glsl"

uniform ivec2 u_bounces;  // the most reflections, and the most bounces that may lead to glass
uniform float u_refracts;  // or else glass bends nothing
#endif

layout(r32f) readonly uniform image2D weight_map;

#define MOST_STEPS 64

void advance(inout Path path, float t) {
  path.throughput *= exp(-min(path.absorption * t, 80.0));
  t = t < ENDLESS ? t : 0.0;
  path.origin += path.direction * t;
  path.width += path.spread * t;
}

#ifdef HAS_CUTOUTS
// A ray may start a little short of the face that it has passed, and must not meet it a second time. What a decal
// lies on is opaque.
bool is_starting_face(Path path, RayHit hit, HitSurface surface, Part part) {
  bool faces_alike = (path.marks & (surface.backfacing ? LEAVES_BACK : LEAVES_FRONT)) != 0;
  return faces_alike && part.opacity < 1.0 && hit.t * abs(dot(surface.geometric_normal, path.direction)) < 0.25 * path.width;
}
#endif

#ifdef GLASS
void scatter_at_glass(inout Path path, inout Reservoir reservoir, HitSurface surface, Glass glass) {
  Interface i = interface_at(path, surface.geometric_normal, surface.normal, glass.roughness);
  i.curvature = surface.curvature;
  float ior = u_refracts > 0.0 ? glass.ior : 1.0;
  float fresnel = fresnel_dielectric(dot(-path.direction, i.H), surface.backfacing ? 1.0 / ior : ior);
  vec3 reflected = glass.reflected * fresnel;
  vec3 transmitted = glass.transmitted * (glass.reflects ? 1.0 - fresnel : float(fresnel < 1.0));
  bool passes = max_of(transmitted) >= max_of(reflected);
  vec3 left = passes ? reflected : transmitted;
  left *= share_left(weight_of(path) * max_of(left));
  Path branch = path_at_glass(path, i, !passes, ior, surface.backfacing, glass.absorption);
  branch.throughput *= left;
  add_branch(reservoir, branch);
  path = path_at_glass(path, i, passes, ior, surface.backfacing, glass.absorption);
  path.throughput *= reflected + transmitted - left;
}
#endif

void main() {
  Path path = path_at(ivec2(gl_FragCoord.xy));
  // The other pixels of a quad run too, and must not follow what an earlier round has left there.
  float reach = imageLoad(weight_map, ivec2(gl_FragCoord.xy)).x > 0.0 ? ENDLESS : 0.0;
  vec3 lamp_light = vec3(0.0);
#ifdef GLASS
  Reservoir reservoir = own_reservoir();
#endif
  RayHit hit;
#ifdef HAS_CUTOUTS
  float t_min = 0.0;
  int steps = MOST_STEPS;
  do {
    Ray ray = make_ray(path.origin, path.direction, reach, path.kind);
    ray.t_min = t_min;
    hit = closest_hit(ray);
    bool hits = hit.instance != NO_HIT && steps > 1;
    HitSurface surface = surface_of(hit, path.origin + path.direction * min(hit.t, 1e15), path.direction);
    Part part = part_at(surface.part);
    bool skips = false;
#ifdef HAS_CLEAR_PARTS
    skips = hits && passing_at(surface, part, hit.uv).is_clear;
    path.depths.z += int(skips);
#endif
    skips = skips || (hits && is_starting_face(path, hit, surface, part));
    bool goes_on = skips;
#ifdef GLASS
    Glass glass = glass_of(part);
    goes_on = skips || (hits && (path.kind == TRANSMISSION_RAY ? glass.is_plain : glass.is_always_plain));
#ifdef LOCAL_LAMPS
    lamp_light += lamps_along(path, skips ? 0.0 : hit.t, u_suns, u_lamps);
#endif
#endif
    t_min = skips ? hit.t : 0.0;
    advance(path, skips ? 0.0 : hit.t);
#ifdef GLASS
    if (goes_on && !skips) {
      path.throughput *= float(path.depths.x + path.depths.y < u_bounces.y);
      scatter_at_glass(path, reservoir, surface, glass);
    }
#endif
    steps = goes_on && weight_of(path) > 0.0 ? steps - 1 : 0;
  } while (steps > 0);
#else
  hit = closest_hit(make_ray(path.origin, path.direction, reach, path.kind));
  advance(path, hit.t);
#endif
#ifdef GLASS
  lamp_light += lamps_along(path, hit.t, 0, u_suns);
  write_reservoir(reservoir);
#endif
  path.marks &= ~(LEAVES_FRONT | LEAVES_BACK | (hit.instance != NO_HIT ? IS_FIRST_REFLECTION : 0));
  pack_path(path, out_ray, out_path);
  out_hit = vec4(weight_of(path) > 0.0 ? hit.instance : NO_HIT, hit.primitive, hit.uv);
  out_segment = vec4(sanitized(lamp_light, 1e20), hit.t);
}
