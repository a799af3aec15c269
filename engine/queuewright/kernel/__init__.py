"""The clock and event list, entities, collectors and random streams: the parts of every run."""

from queuewright.kernel import vectors as vectors
