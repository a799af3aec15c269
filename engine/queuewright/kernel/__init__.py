"""The clock, the event list, entities and collectors: what every block is built from."""

from queuewright.kernel import vectors as vectors
