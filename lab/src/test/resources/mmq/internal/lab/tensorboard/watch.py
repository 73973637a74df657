"""Follows a folder as a running TensorBoard does, and prints its scalars for each line of input."""

import sys

from tensorboard.backend.event_processing.plugin_event_accumulator import EventAccumulator
from tensorboard.util.tensor_util import make_ndarray

events = EventAccumulator(sys.argv[1])
for _ in sys.stdin:
    events.Reload()
    found = [
        f"{tag}@{event.step}={make_ndarray(event.tensor_proto).item()}"
        for tag in sorted(events.PluginTagToContent("scalars"))
        for event in events.Tensors(tag)
    ]
    print(" ".join(found), flush=True)
