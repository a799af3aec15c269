"""Other words for blocks and commands, above all those of Arena and SimPy."""

# By block type.
BLOCKS = {
    "source": "create, arrivals, generator",
    "station": "process, queue, server, service, machine, till",
    "delay": "timeout, hold, wait, travel",
    "sink": "dispose, exit, terminate, leave",
    "branch": "decide, choose, if, probability",
    "route": "sequence, job shop",
    "gate": "hold, signal, event, condition",
    "batch": "combine, gather",
    "unbatch": "separate, split",
    "fork": "separate, clone, parallel",
    "join": "match, synchronize, all of",
    "submodel": "hierarchy, subsystem",
    "resource": "staff, operator, server, capacity",
    "seize": "request, acquire, queue",
    "release": "free",
    "inventory": "container, store, stock, warehouse",
    "level": "tank, container, continuous",
    "assign": "attribute, variable, set",
    "record": "tally, counter, monitor, statistic",
}

# By the words in the menu.
COMMANDS = {
    "Run": "play, start, go, simulate",
    "Pause": "stop",
    "Reset": "stop, restart",
    "Run settings": "setup, length, replications, warm-up, seed",
    "Faster": "speed",
    "Slower": "speed",
    "Fit from data": "input analyzer, distribution, import, spreadsheet, csv, excel",
    "New experiment": "process analyzer, optquest, optimize, scenarios, compare, sweep",
    "Link to": "connect, arrow",
    "Unlink": "disconnect",
    "Delete": "remove",
    "Arrange blocks": "tidy, layout",
    "Export diagram": "picture, image, png, svg",
    "Export animation": "gif, video, film",
    "Present": "full screen",
    "Start page": "home, gallery, examples",
    "Form": "properties, inspector",
    "Guided first model": "tutorial, tour",
    "Keyboard shortcuts": "keys",
    "Quit": "exit, close",
}
