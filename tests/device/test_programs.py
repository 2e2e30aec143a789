"""What is compiled, and how often."""

from support import corner_scene

from blender_alchemy_ao.counters import work
from blender_alchemy_ao.device import glsl, programs
from blender_alchemy_ao.renders import final_render
from harness import rendering as r

SOURCE = """uniform float u_needed;
uniform float u_spare;
float by_macro(float x) {
  return x;
}
#define SAME(x) by_macro(x)
float called(
    float x) {
  if (x > 0.0) {
    return u_needed;
  }
  return 0.0;
}
float called_by_dead() {
  return u_spare;
}
float dead() {
  return called_by_dead() + called(1.0);
}
void main() {
  gl_FragDepth = SAME(called(1.0));
}
"""


def test_a_stage_holds_only_what_main_reaches(monkeypatch):
    monkeypatch.setattr(glsl, "_read", lambda _: SOURCE)
    stage = glsl.load("any", frozenset(), {})
    assert [item.name for item in stage.declarations] == ["u_needed"]
    assert "float by_macro(" in stage.code
    assert "float called(" in stage.code
    assert "dead" not in stage.code


def test_a_frame_keeps_its_programs_however_many_and_idle_ones_go(monkeypatch):
    monkeypatch.setattr(programs, "_MOST_IDLE_PROGRAMS", 0)
    corner_scene()
    final_render.release()

    def compiled(estimator):
        before = work["programs"]
        r.alchemy(estimator=estimator)
        return work["programs"] - before

    assert compiled("ALCHEMY") > 10
    assert compiled("ALCHEMY") == 0
    for _ in range(2):
        compiled("HORIZON")
    assert compiled("ALCHEMY") > 0
    final_render.release()
