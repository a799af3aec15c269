"""Other words for commands, above all those of Arena and SimPy."""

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
