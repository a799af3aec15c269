"""What happened in a run, told from replays: the trace, visits, journeys and the Gantt chart."""
