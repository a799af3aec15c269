"""The model that most benchmarks share: M/M/1 stations in a line, at load 0.8."""

SERVICE = 0.8


def line_blocks(stations):
    names = [f"Station{number}" for number in range(stations)]
    text = f'[blocks.Door]\ntype = "source"\ninterarrival = "exponential(1)"\nto = "{names[0]}"\n'
    for name, to in zip(names, [*names[1:], "Exit"], strict=True):
        text += f'[blocks.{name}]\ntype = "station"\nservice = "exponential({SERVICE})"\n'
        text += f'to = "{to}"\n'
    return text + '[blocks.Exit]\ntype = "sink"\n'


def model_text(blocks, length=1e12):
    return f"format = 1\n[run]\nlength = {length}\nseed = 1\nreplications = 1\n{blocks}"
