"""How every benchmark states a figure beside its target, in lines that all.py gathers."""

MARKS = ("[met]", "[MISSED]")


def judge(what, met, figure, target):
    print(f"{MARKS[not met]:<9}{what:<68}{figure:>9}  {target}", flush=True)


def at_least(what, value, target):
    judge(what, value >= target, f"{value:,.2f}", f"at least {target:g}")


def at_most(what, value, target):
    judge(what, value <= target, f"{value:,.2f}", f"at most {target:g}")
