"""scripts/check-layers finds each kind of fault, and passes a tree with none."""
import pathlib
import subprocess

import pytest

SCRIPT = pathlib.Path(__file__).parents[2] / "scripts" / "check-layers"
SOUND = {
    "solver/core/a.h": "typedef struct {\n  int n;\n} owns_a;\n",
    "solver/linear/coefficients.h": '#include "core/a.h"\n',
    "solver/plan/b.h": '#include "core/a.h"\n',
    "solver/plan/b.c": 'static const double k = 0.3;\nint f(int x) {\n  /* 0.7 */\n'
                       '  return g("%.3g", 0.5 * k, 1. / 3);\n}\n',
    "api/one/a.h": "", "api/two/b.h": '#include "one/a.h"\n'}


@pytest.mark.parametrize("change, fault", [
    ({}, ""),
    ({"solver/core/a.h": '#include "plan/b.h"\n'}, "core/a.h: may not include plan/b.h"),
    ({"solver/plan/b.h": '#include "linear/coefficients.h"\n'}, "may not include linear/coeff"),
    ({"solver/plan/b.h": SOUND["solver/core/a.h"]}, "owns_a is also a type"),
    ({"solver/plan/b.c": "int f(int x) {\n  x++;\n  return 0.35 * x;\n}\n"}, "b.c:3: give 0.35"),
    ({"solver/plan/b.c": "int f(int x) { return 1e-3 * x; }\n"}, "b.c:1: give 1e-3"),
    ({"api/one/a.h": '#include "two/b.h"\n'}, "api: folders include each other")])
def test_faults_are_named(tmp_path, change, fault):
    for name, text in (SOUND | change).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    done = subprocess.run([SCRIPT, tmp_path], text=True, capture_output=True, check=False)
    assert (done.returncode, fault in done.stdout) == (bool(fault), True), done
