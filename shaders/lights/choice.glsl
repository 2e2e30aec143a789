// Which light a point asks. N is its normal, or zero where light may come from any side.
#include "lights/lamps.glsl"
#ifdef EMITTERS
#include "lights/emitters.glsl"

uniform float u_emitter_power;
#endif
uniform float u_world_importance;

#define SUN_GROUP 0
#define LAMP_GROUP 1
#define EMITTER_GROUP 2
#define WORLD_GROUP 3

// Some lights' samples and hits are not quite the same light, or their pdf is not known. Any number serves for
// weighing them, if both sides use it. This one leaves the lobes under a roughness of about 0.2 to their own rays.
#define STAND_IN_PDF 30.0

struct LightChoice {
  vec4 importances;  // of each group
  vec4 chances;
};

int group_of(Lamp lamp) {
  return lamp.kind == DISTANT_LAMP ? SUN_GROUP : LAMP_GROUP;
}

LightChoice light_choice(vec3 point, vec3 N) {
  LightChoice c;
  c.importances = vec4(0.0, 0.0, 0.0, u_world_importance);
  for (int row = 0; row < u_lamps; row++) {
    Lamp lamp = lamp_from(row, point);
    c.importances.xy += lamp_importance(lamp, N) * (group_of(lamp) == SUN_GROUP ? vec2(1.0, 0.0) : vec2(0.0, 1.0));
  }
#ifdef EMITTERS
  float first_child;
  c.importances.z = u_emitter_power * importance_of(0, point + u_emitter_eye, N, first_child);
#endif
  // By the root, since the brightest group is often hidden altogether, as the sun is from a room.
  c.chances = sqrt(c.importances);
  c.chances /= max(dot(c.chances, vec4(1.0)), 1e-30);
  return c;
}

float lamp_chance(LightChoice c, Lamp lamp, vec3 N) {
  vec2 group = group_of(lamp) == SUN_GROUP ? vec2(c.chances.x, c.importances.x) : vec2(c.chances.y, c.importances.y);
  return group.x * lamp_importance(lamp, N) / max(group.y, 1e-30);
}

int chosen_lamp(LightChoice c, int group, vec3 point, vec3 N, float random) {
  float left = random * (group == SUN_GROUP ? c.importances.x : c.importances.y);
  int chosen = 0;
  for (int row = 0; row < u_lamps; row++) {
    Lamp lamp = lamp_from(row, point);
    chosen = group_of(lamp) == group && left >= 0.0 ? row : chosen;
    left -= group_of(lamp) == group ? lamp_importance(lamp, N) : 0.0;
  }
  return chosen;
}

// What a lamp's sample or hit is weighed by.
float lamp_weighing_pdf(Lamp lamp, float pdf) {
  return (lamp.flags & LAMP_STANDS_IN) != 0 && lamp.size.x > 0.0 ? STAND_IN_PDF : pdf;
}
