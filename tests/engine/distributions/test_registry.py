import pickle
import subprocess
import sys

from queuewright.distributions.registry import all_families

IMPORTED = """
import sys
import queuewright as qw

door = {"type": "source", "interarrival": "EXPO(2)", "to": "Till"}
till = {"type": "station", "service": "max(triangular(1, 2, 3), weibull(2, 1))", "to": "Exit"}
blocks = {"Door": door, "Till": till, "Exit": {"type": "sink"}}
qw.run(qw.Model({"format": 1, "run": {"length": 9}, "blocks": blocks}), replications=3)
names = [name for name in sys.modules if name == "scipy" or "distributions.families." in name]
print(*sorted(name.rpartition(".")[2] for name in names))
"""


def test_a_run_imports_only_the_families_that_it_draws_from_and_no_scipy():
    printed = subprocess.check_output([sys.executable, "-P", "-c", IMPORTED], text=True)
    assert printed.split() == ["exponential", "triangular", "weibull"]


def test_every_form_of_every_family_is_itself_after_pickling():
    forms = [form for family in all_families() for form in (family, family.by_rate)]
    assert {"gamma", "GAMM"} <= {form.name for form in forms}
    assert pickle.loads(pickle.dumps(forms)) == forms
