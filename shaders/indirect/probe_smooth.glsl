// One pass of the probes' bilateral mean. The ray pattern repeats every four probes, and these weights
// take each of the four alike.
#include "indirect/probe_read.glsl"

layout(rgba32ui) readonly uniform uimage2D totals_map;
uniform ivec2 u_axis;
out uvec4 out_light;
out uvec4 out_surface;
out uvec4 out_totals;

void main() {
  ivec2 centre = ivec2(gl_FragCoord.xy);
  ProbeSurface own = unpack_probe_surface(imageLoad(probe_surface_map, centre));
  vec3 offset = probe_offset(centre, own);
  IndirectLight sum = no_indirect_light();
  vec3 all_sky = vec3(0.0);
  vec2 all_glossy = vec2(0.0);
  float total = 1e-30;
  for (int i = own.depth > 0.0 ? -PROBE_SMOOTHING_REACH : PROBE_SMOOTHING_REACH + 1; i <= PROBE_SMOOTHING_REACH; i++) {
    ivec2 probe = clamp(centre + i * u_axis, ivec2(0), u_probe_count - 1);
    uvec4 bits = imageLoad(probe_surface_map, probe);
    ProbeSurface other = unpack_probe_surface(bits);
    float weight = float(PROBE_SMOOTHING_REACH + 1 - abs(i));
    weight *= likeness(probe_offset(probe, other) - offset, own.normal, block_width(own.depth), other);
    add_probe(sum, imageLoad(probe_light_map, probe), bits, weight);
    add_totals(all_sky, all_glossy, imageLoad(totals_map, probe), weight);
    total += weight;
  }
  sum = scaled_light(sum, 1.0 / total);
  all_sky /= total;
  all_glossy /= total;
  if (u_axis.y == 1) {
    sum.sky = sky_share(sum.sky, all_sky);
    sum.glossy_sky = (sum.glossy_sky + 1e-30) / (all_glossy.x + 1e-30);
    sum.glossy_bounced /= all_glossy.y + 1e-20;
  }
  out_totals = pack_totals(all_sky, all_glossy);
  out_light = pack_probe_light(sum);
  out_surface = pack_probe_surface(own, sum);
}
