// For passes that start paths' rays.
#include "paths/path.glsl"

out vec4 out_origin;
out vec4 out_direction;
out vec4 out_throughput;
out uvec4 out_history;
out float out_weight;  // zero where there is no path

void write_path(Path p) {
  p.throughput = sanitized(p.throughput, 1e12);
  out_origin = vec4(p.origin, p.t);
  out_direction = vec4(p.direction, p.pdf);
  out_throughput = vec4(p.throughput, 0.0);
  out_history = pack_history(p);
  out_weight = max_of(p.throughput);
}
