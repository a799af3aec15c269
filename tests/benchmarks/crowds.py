"""Models that hold a crowd of a given size steadily, at a station or at a seize."""

FILLED = 1.5  # the time by which every crowd is there


def station(servers, keys, to):
    return (
        f'Desk = {{ type = "station", servers = {servers}, {keys} service = {WORK}, to = "{to}" }}'
    )


def seize(servers, keys, to):
    keys = keys.replace('discipline = "priority",', "")
    return f"""
        Staff = {{ type = "resource", capacity = {servers} }}
        Desk = {{ type = "seize", take = {{ Staff = 1 }}, {keys} to = "Work" }}
        Work = {{ type = "delay", duration = {WORK}, to = "Done" }}
        Done = {{ type = "release", to = "{to}" }}
    """


WORK = '"entity.size * exponential(1)"'
RANKED = 'discipline = "priority", priority = "{}",'
PREEMPTING = RANKED + ' preempt = "resume",'


def model(desk, crowd, size=1, rate=0):
    """The crowd comes in the first unit of time. Others come at `rate`. Again leads back."""
    text = f"""
        [blocks]
        {desk}
        Again = {{ type = "delay", duration = "exponential(0.1)", to = "Desk" }}
        Exit = {{ type = "sink" }}
    """
    source = 'type = "source"\nto = "Desk"\nset = ["entity.size = {}"]\ninterarrival = "{}"\n'
    text += f"[blocks.Crowd]\nlimit = {crowd}\n" + source.format(size, 1 / crowd)
    if rate:
        text += "[blocks.Door]\nfirst = 1\n" + source.format(1, f"exponential({1 / rate})")
    return text


def reneging(desk, crowd):
    """Two come for each one served, and the other gives up."""
    return model(desk(1, f'patience = "exponential({crowd})",', "Exit"), crowd, rate=2)


def priorities(desk, crowd):
    """Each comes back, and joins anywhere in the line."""
    return model(desk(1, RANKED.format(f"now + uniform(0, {crowd})"), "Again"), crowd)


def preemption(desk, crowd):
    """Every newcomer puts out the one before, so the whole crowd waits to resume."""
    return model(desk(1, PREEMPTING.format("-now"), "Exit"), crowd, size=1e12, rate=0.8)


def sharing(desk, crowd):
    return model(desk(1, 'discipline = "sharing",', "Again"), crowd)


def servers(desk, count):
    return model(desk(count, "", "Again"), count * 6 // 5)


def preempted_servers(desk, count):
    return model(desk(count, PREEMPTING.format("uniform(0, 1)"), "Again"), count * 6 // 5)


# What is crowded, its model, where it can be, and the large size.
CROWDS = [
    ("reneging", reneging, (station, seize), 10_000),
    ("priorities", priorities, (station, seize), 10_000),
    ("preemption", preemption, (station, seize), 10_000),
    ("sharing", sharing, (station,), 10_000),
    ("servers", servers, (station, seize), 1000),
    ("servers with preemption", preempted_servers, (station, seize), 1000),
]
