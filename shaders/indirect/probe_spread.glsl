// One pass of a wider mean. Light changes slowly where all that blocks or sends it is far away, so there
// more probes can share their rays (Ward et al. 1988).
#include "indirect/probe_read.glsl"

uniform ivec2 u_step;
out uvec4 out_light;
out uvec4 out_surface;

// Over this share of the distance to what they meet, rays bring much the same.
#define REACH 0.2

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  uvec4 own_light = imageLoad(probe_light_map, centre);
  uvec4 own_bits = imageLoad(probe_surface_map, centre);
  ProbeSurface own = unpack_probe_surface(own_bits);
  vec3 offset = probe_offset(centre, own);
  float width = block_width(max(own.depth, 1e-20));
  IndirectLight sum = no_indirect_light();
  add_probe(sum, own_light, own_bits, 1.0);
  IndirectLight kept = sum;
  float total = 1.0;
  for (int i = 0; i < 4; i++) {
    ivec2 wanted = centre + (i < 2 ? i - 2 : i - 1) * u_step;
    ivec2 probe = clamp(wanted, ivec2(0), u_probe_count - 1);
    uvec4 bits = imageLoad(probe_surface_map, probe);
    ProbeSurface other = unpack_probe_surface(bits);
    vec3 to_probe = probe_offset(probe, other) - offset;
    float apart = length(to_probe) / width * max(kept.nearness, nearness_of(bits));
    float weight = likeness(to_probe, own.normal, width, other) * clamp01(1.0 - apart / REACH);
    weight *= own.depth > 0.0 ? squared(squared(squared(clamp01(dot(own.normal, other.normal))))) : 0.0;
    add_probe(sum, imageLoad(probe_light_map, probe), bits, weight);
    total += weight;
  }
  sum = scaled_light(sum, 1.0 / total);
  sum.nearness = kept.nearness;
  sum.counted_occlusion = kept.counted_occlusion;
  out_light = pack_probe_light(sum);
  out_surface = pack_probe_surface(own, sum);
}
