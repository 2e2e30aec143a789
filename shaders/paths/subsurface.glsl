// Sends a share of the paths on a random walk under their surface. Where they come out takes the place of their hit.
#include "paths/random.glsl"
#include "paths/vertex_bsdf.glsl"
#include "rays/query.glsl"

out vec4 out_origin;
out vec4 out_direction;
out vec4 out_throughput;
out vec4 out_hit;
out uvec4 out_surface;

// A longer walk is taken to come out where it went in, with the surface's own colour.
#define MOST_STEPS 128

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  Vertex v = vertex_at(pixel);
  Bsdf b = bsdf_at(v, pixel);
  vec3 color = b.weight * b.diffuse * subsurface_share(b.material.records);
  float others = b.weight * (mean_of(b.diffuse) * wide_weight(b.wide) + mean_of(b.coat.color + b.specular * b.material.f0 + b.glass.transmitted)) + mean_of(b.clear);
  // By the root, so that a faint highlight still gets its share of the samples.
  float chance = v.is_surface && mean_of(color) > 0.0 ? 1.0 / (1.0 + sqrt(others / mean_of(color))) : 0.0;
  vec2 random = random_pair(FOR_SUBSURFACE);
  float number = random.x;
  bool enters = is_chosen(number, chance);
  random.x = number;

  vec3 extinction = 1.0 / mean_free_path(b.material.records);
  vec3 albedo = clamp(b.material.diffuse, 1e-3, 1.0);
  vec3 scattering = extinction * single_scattering_albedo(albedo);
  Ray ray = make_ray(leaving_point(v, true), -basis_about(v.geometric_normal) * cosine_direction(random), 0.0, ANY_RAY);
  ray.only_record = instance_at(max(v.hit.instance, 0)).record;
  uint stream = new_stream(FOR_SUBSURFACE);
  // One colour leads the whole walk, and is weighed against the chances that the others would have walked so.
  vec3 leading = vec3(equal(ivec3(int(next_random(stream) * 3.0)), ivec3(0, 1, 2)));
  vec3 weight = vec3(1.0);
  vec3 pdfs = vec3(1.0);
  RayHit hit = v.hit;
  bool is_out = false;
  for (int i = 0; i < (enters ? MOST_STEPS : 0) && !is_out; i++) {
    ray.t_max = -log(1.0 - next_random(stream)) / dot(leading, extinction) + 1e-20;
    hit = closest_hit(ray);
    is_out = hit.instance != NO_HIT;
    vec3 passed = exp(-min(extinction * hit.t, 80.0));
    pdfs *= passed * (is_out ? vec3(1.0) : extinction);
    weight *= passed * (is_out ? vec3(1.0) : scattering) / mean_of(pdfs);
    pdfs /= mean_of(pdfs);
    ray.origin += ray.direction * hit.t;
    ray.direction = is_out ? ray.direction : in_cone(ray.direction, 2.0, vec2(next_random(stream), next_random(stream)));
  }
  HitSurface exit = surface_of(hit, ray.origin, ray.direction);
  Path path = v.path;
  out_hit = imageLoad(hit_map, pixel);
  out_surface = v.surface;
  path.throughput *= enters ? color * weight / (is_out ? albedo : vec3(1.0)) / chance : vec3(1.0 / (1.0 - chance));
  out_surface.w = enters ? (v.surface.w & ~TAG_ANY_SIDE) | TAG_EXIT : v.surface.w;
  if (is_out) {
    path.direction = exit.geometric_normal;
    // The first ray's length has left its rounding in the walk.
    path.origin = ray.origin - path.direction * v.path.t;
    out_hit = vec4(hit.instance, hit.primitive, hit.uv);
    out_surface.xyz = uvec3(uvec2(pack_normal(-exit.normal)), pack_geometric_normal(-exit.geometric_normal, false));
  }
  out_origin = vec4(path.origin, path.t);
  out_direction = vec4(path.direction, path.pdf);
  out_throughput = vec4(sanitized(path.throughput, 1e12), 0.0);
}
