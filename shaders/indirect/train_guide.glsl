// Training rays for the path guide: the light that the surfaces in one tile of the frame get from one
// bin of directions.
#include "lib/noise.glsl"
#include "indirect/radiance_cache.glsl"
#include "indirect/sky.glsl"
#include "indirect/path_guiding.glsl"

out float out_light;

void main() {
  ivec2 texel = ivec2(gl_FragCoord.xy);
  ivec2 corner = GUIDE_TILE * ivec2(texel.y % u_guide_tiles.x, texel.y / u_guide_tiles.x);
  float total = 0.0;
  int i = 0;
  do {
    ivec2 pixel = corner + ivec2((3 * i) & 3, (2 * i) / 3);
    vec2 inside = fract(white_noise(corner) + vec2(float(i) / float(TRAINING_RAYS), float(i) * GOLDEN_RATIO));
    vec3 direction = direction_in(texel.x, inside);
    SurfacePoint point = surface_point(pixel);
    uvec4 surface = imageLoad(surface_map, pixel);
    float cosine = dot(unpack_normal(surface.x), direction);
    if (point.depth > 0.0 && cosine > 0.0) {
      int surfel = trace(start_at(point.offset, surface), direction, STOPS_DIFFUSE, UNLIMITED).surfel;
      vec3 light = surfel == NO_SURFEL ? sky_radiance(to_octahedron(direction)) : u_bouncing * radiance_from(surfel);
      total += mean_of(light) * cosine * octahedral_stretch(direction);
    }
  } while (++i < TRAINING_RAYS);
  out_light = total;
}
