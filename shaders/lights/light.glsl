// The light: a lamp, a piece of an emissive mesh or the world, behind one way to sample them.
#include "lib/world.glsl"
#include "lights/choice.glsl"
#include "lights/world.glsl"
#include "rays/query.glsl"
#include "world/sun_cap.glsl"
#ifdef EMITTERS
#include "lights/emitter_hits.glsl"
#endif

uniform int u_world_flags;

struct LightSample {
  vec3 L;
  float reach;
  vec3 radiance;
  float weight;  // 1 over the pdf, or 0 for no sample
  float pdf;  // to weigh it by
  int flags;  // LIGHTS_DIFFUSE and so on
  int source;  // a lamp's row, FROM_EMITTER or FROM_WORLD
  vec4 hit;  // on an emitter whose radiance is only its piece's mean, until its material is run there. Or else NO_HIT
};

float world_weighing_pdf(vec3 point, vec3 N, vec3 L) {
  return light_choice(point, N).chances.w * world_pdf(L);
}

// `receiver` is the point's class in light linking.
LightSample sample_light(vec3 point, vec3 N, int receiver, vec2 random, float choice) {
  LightChoice c = light_choice(point, N);
  int group = chosen_of(choice, c.chances);
  LightSample s;
  s.L = sample_world(random);
  s.reach = ENDLESS;
  s.pdf = c.chances.w * world_pdf(s.L);
  s.radiance = without_sun(world_radiance(s.L, DIFFUSE_RAY), s.L);
  s.weight = s.pdf > 0.0 ? 1.0 / s.pdf : 0.0;
  s.flags = u_world_flags;
  s.source = FROM_WORLD;
  s.hit = vec4(NO_HIT, 0.0, 0.0, 0.0);
  int row = chosen_lamp(c, group, point, N, choice);
  if (group <= LAMP_GROUP) {
    Lamp lamp = lamp_from(row, point);
    s.L = toward_point_of(lamp, random);
    LampHit hit = lamp_along(lamp, s.L);
    float pdf = lamp_chance(c, lamp, N) * hit.pdf;
    s.reach = lamp.kind == DISTANT_LAMP ? ENDLESS : hit.t;
    s.pdf = lamp_weighing_pdf(lamp, pdf);
    s.radiance = hit.radiance;
    s.weight = lights_class(row, receiver) && pdf > 0.0 ? 1.0 / pdf : 0.0;
    s.flags = lamp.flags;
    s.source = row;
  }
#ifdef EMITTERS
  EmitterSample e = sample_emitter(point, N, random, group == EMITTER_GROUP);
  if (group == EMITTER_GROUP) {
    int weighing = weighing_of(e.piece);
    float pdf = c.chances.z * e.pdf;
    s.L = e.L;
    s.reach = e.reach;
    s.pdf = weighing == STAND_IN_PIECE ? STAND_IN_PDF : pdf;
    s.radiance = e.radiance;
    s.weight = pdf > 0.0 ? 1.0 / pdf : 0.0;
    s.flags = e.flags | LIGHTS_FOG | CASTS_SHADOW;
    s.source = FROM_EMITTER;
    s.hit = weighing == VARYING_PIECE ? hit_on_piece(e.piece, e.weights) : s.hit;
  }
#endif
  return s;
}
