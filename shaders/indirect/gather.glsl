// Traces one probe's rays. They follow the cosine, the guide or the specular lobe, or are aimed at an emitter.
// Each counts for both lobes by the balance heuristic (Veach and Guibas 1995).
#include "lib/noise.glsl"
#include "indirect/traced.glsl"
#include "indirect/sky.glsl"
#include "indirect/guide.glsl"
#include "indirect/lobe.glsl"
#include "indirect/probe_grid.glsl"
#ifdef EMITTERS
#include "indirect/emitters.glsl"
#endif

uniform sampler2D guide_map;  // per tile and entry: a bin, plus 256 times the entries that this bin has
uniform sampler2D occlusion_map;
uniform int u_occlusion_stride;
uniform float u_occlusion_radius;
uniform ivec2 u_first_probe;
uniform vec2 u_frame_probes;
uniform int u_rays;
uniform vec2 u_sequence;
uniform float u_world_shadows;
uniform float u_reflections;
out uvec4 out_light;
out uvec4 out_surface;
out uvec4 out_totals;

#define SMALLEST_ALPHA 0.04
#define COUNTED 0.95

// The block's middle or, where that is background, any surface in it.
ivec2 probe_pixel(ivec2 corner) {
  ivec2 pixel = clamp(corner + u_probe_stride / 2, ivec2(0), u_view_size - 1);
  for (int i = 0; i < u_probe_stride && imageLoad(depth_map, pixel).x == 0.0; i++) {
    pixel = clamp(corner + ivec2(i, (i * 3 + 1) % u_probe_stride), ivec2(0), u_view_size - 1);
  }
  return pixel;
}

// Neighbours choose among the nearest tiles, so that no tile's edge shows.
int guide_tile(ivec2 probe) {
  vec2 choice = (vec2(probe & 3) - 1.5) / 4.0;
  ivec2 tile = ivec2((vec2(probe) + 0.5) / u_frame_probes * vec2(u_guide_tiles) + choice);
  tile = clamp(tile, ivec2(0), u_guide_tiles - 1);
  return tile.y * u_guide_tiles.x + tile.x;
}

int guide_entry(int entry, int tile) {
  return int(texelFetch(guide_map, ivec2(entry, tile), 0).x);
}

// What AO finds farther than a cell away, this light holds already, but for what the cells round off.
float counted_occlusion(ivec2 pixel, int lattice) {
  ivec2 texel = min(pixel / u_occlusion_stride, textureSize(occlusion_map, 0) - 1);
  float share = COUNTED * clamp01(1.0 - cell_size(lattice) / max(u_occlusion_radius, 1e-30));
  return pow(clamp(texelFetch(occlusion_map, texel, 0).x, 0.02, 1.0), share);
}

void main() {
  ivec2 corner = ivec2(gl_FragCoord.xy) * u_probe_stride + u_probe_origin;
  ivec2 pixel = probe_pixel(corner);
  uvec4 surface = imageLoad(surface_map, pixel);
  ProbeSurface own;
  own.depth = imageLoad(depth_map, pixel).x;
  own.normal = own.depth > 0.0 ? unpack_normal(surface.x) : vec3(0.0, 0.0, 1.0);
  own.pixel = vec2(pixel - corner);
  vec3 offset = offset_of(pixel, own.depth);
  vec3 toward = toward_eye(offset);
  vec3 facing = normalize(own.normal + toward * max(0.05 - dot(own.normal, toward), 0.0));
  Material material = unpack_material(imageLoad(material_map, pixel));
  float alpha = max(squared(material.roughness), SMALLEST_ALPHA);

  // Sixteen probes share one well-spread set of directions, which the smoothing puts together again.
  ivec2 probe = ivec2(gl_FragCoord.xy) + u_first_probe;
  float turn = floor(tiled_noise(probe).x * 16.0);
  int tile = guide_tile(probe);
  int glossy_rays = u_rays / 6;
  int guided_rays = (u_rays - glossy_rays) / 2;
  vec3 counts = vec3(ivec3(u_rays - glossy_rays - guided_rays, guided_rays, glossy_rays));
  mat3 basis = basis_about(own.normal);
  mat3 glossy_basis = basis_about(facing);
  Place start = start_at(offset, surface);
  float block = float(u_probe_stride) * u_image_plane.x * spread_at(own.depth);

  vec3 exact = irradiance(own.normal);
  float usual_sky = mean_of(exact) + 1e-30;
  vec3 arriving = vec3(0.0);
  vec3 all_sky = vec3(0.0);
  vec3 lean = vec3(0.0);
  vec3 sky_lean = vec3(0.0);
  vec3 glossy = vec3(1e-30, 1e-30, 1e-20);  // the world's light that arrives, all of it, and the weights
  vec2 blocked_shares = vec2(1e-20, 0.0);  // of the diffuse and the specular lobe
  float glossy_nearness = 0.0;
  FarLight light = no_far_light();
#ifdef EMITTERS
  int aimed_rays = u_rays / 3;
#else
  int aimed_rays = 0;
#endif
  for (int i = own.depth > 0.0 ? -aimed_rays : u_rays; i < u_rays; i++) {
    float number = float(max(i, 0));
    bool by_cosine = number < counts.x;
    bool guided = !by_cosine && number < counts.x + counts.y;
    float index = 16.0 * (number - (by_cosine ? 0.0 : guided ? counts.x : counts.x + counts.y)) + turn;
    vec2 random = vec2((index + fract(0.5 + u_sequence.x)) / (16.0 * (by_cosine ? counts.x : guided ? counts.y : counts.z)),
                       fract(index * 0.618034 + u_sequence.y));
    vec3 direction = basis * vec3(on_circle(random.y) * sqrt(random.x), sqrt(1.0 - random.x));
    if (guided) {
      int bin = guide_entry(int(random.x * float(BINS)), tile) & (BINS - 1);
      direction = direction_in(bin, fract(index * vec2(0.7548777, 0.5698403) + u_sequence));
    } else if (!by_cosine) {
      direction = reflect(-toward, glossy_basis * visible_facet(toward * glossy_basis, alpha, random));
    }

#ifdef EMITTERS
    index = 16.0 * float(max(-i, 1) - 1) + turn;
    float choice = (index + fract(0.5 + u_sequence.x)) / (16.0 * float(aimed_rays));
    vec4 aim = aim_at_emitter(in_field(start), choice, fract(index * vec2(0.7548777, 0.5698403) + u_sequence));
    direction = i < 0 ? aim.xyz : direction;
#endif

    vec2 octahedron = to_octahedron(direction);
    float cosine = max(dot(own.normal, direction), 0.0);
    float guide = float(guide_entry(bin_of(octahedron), tile) >> 8) * 0.25 / octahedral_stretch(direction);
    float lobe = lobe_density(facing, toward, direction, squared(alpha));
    float density = dot(counts, vec3(cosine / PI, guide, lobe));
    Place from = start;
    from.lattice = cosine > 0.0 ? start.lattice : u_lattices;
    Hit hit = trace(from, direction, STOPS_DIFFUSE, UNLIMITED);
    int surfel = hit.surfel;
    float unaimed_weight = float(i >= 0) / max(density, 1e-12);
#ifdef EMITTERS
    density += float(aimed_rays) * aim_density(hit, direction);
    float weight = float(i >= 0 || surfel == int(aim.w)) / max(density, 1e-12);
#else
    float weight = unaimed_weight;
#endif

    vec3 sky = sky_radiance(octahedron);
    float blocked = float(surfel != NO_SURFEL);
    vec3 open_sky = sky * (1.0 - blocked * u_world_shadows);
    vec3 met = radiance_from(surfel);
    vec3 bounced = u_bouncing * met;
    float diffuse = weight * cosine / PI;
    all_sky += diffuse * sky;
    arriving += diffuse * open_sky;
    light.bounced += diffuse * bounced;
    blocked_shares.x += diffuse * blocked;
    // What blocks a bright part of the world counts for more.
    light.nearness += diffuse * blocked * block / max(hit.way, block) * (0.5 + 0.5 * min(mean_of(sky) / usual_sky, 8.0));
    // Grazing rays are rare, and would make this noisy.
    vec3 sideways = direction * diffuse / max(cosine, 0.2);
    lean += sideways * mean_of(open_sky + bounced);
    sky_lean += sideways * mean_of(sky);
#ifdef SELECTIVE
    hit = trace(from, direction, STOPS_GLOSSY, UNLIMITED);
    surfel = hit.surfel;
    blocked = float(surfel != NO_SURFEL);
    met = radiance_from(surfel);
    weight = unaimed_weight;
#endif
    float reflected = weight * lobe * cosine * masking_over_cosine(cosine, squared(alpha));
    glossy += reflected * vec3(mean_of(sky) * (1.0 - blocked * max(u_world_shadows, u_reflections)), mean_of(sky), 1.0);
    light.glossy_bounced += reflected * met;
    blocked_shares.y += reflected * blocked;
    glossy_nearness += reflected * blocked * block / max(hit.way, block);
  }
  light.sky = (arriving + 1e-30) / (exact + 1e-30);
  light.glossy_sky = glossy.x;
  // Without reflections, whatever blocks the lobe has the mean colour of all that is around.
  vec3 formless = light.bounced / blocked_shares.x * blocked_shares.y;
  light.glossy_bounced = u_reflections > 0.5 ? light.glossy_bounced : formless;
  // A narrow lobe shows finer detail, as far as it outshines the diffuse one.
  float gloss = mean_of(material.specular) / (mean_of(material.specular + material.diffuse) + 1e-6);
  light.nearness += gloss * glossy_nearness / (glossy.z * alpha);
  light.lean = (lean - sky_lean * mean_of(arriving) / max(mean_of(all_sky), 1e-30)) /
               max(mean_of(arriving + light.bounced), 1e-30);
  light.lean -= own.normal * dot(light.lean, own.normal);
  light.usual_occlusion = counted_occlusion(pixel, start.lattice);
  light = own.depth > 0.0 ? light : no_far_light();
  out_totals = pack_totals((all_sky + 1e-30) / (exact + 1e-30), glossy.yz);
  out_light = pack_probe_light(light);
  out_surface = pack_probe_surface(own, light);
}
