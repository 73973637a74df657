"""Saves what the environment renders, for `mmq evaluate --video`."""

import struct
import zlib
from pathlib import Path

import numpy as np

from mmq_client._host.environment import Environment
from mmq_client._host.episode import Episode
from mmq_client._host.faults import Fault, brief, raised


class Film:
    """Writes EPISODE-STEP.png for the first episodes, and the frames per second to `fps`."""

    def __init__(self, folder: Path, episodes: int) -> None:
        self._folder = folder
        self._wanted = episodes
        self._episodes: list[Episode] = []

    def wants_more(self) -> bool:
        return len(self._episodes) < self._wanted

    def start(self, environment: Environment, seed: int) -> Episode:
        try:
            copy = environment.make(render_mode="rgb_array")
        except Fault as fault:
            if "render_mode" not in fault.reason:
                raise
            copy = environment.make()
        if rate := getattr(copy.env, "metadata", {}).get("render_fps"):
            (self._folder / "fps").write_text(f"{rate}\n")
        episode = Episode(environment, copy, seed)
        self._episodes.append(episode)
        self.shoot(episode)
        return episode

    def shoot(self, episode: Episode) -> None:
        if episode not in self._episodes:
            return
        try:
            frame = episode.copy.env.render()
        except Exception as error:
            raise raised("for a video, render()", error) from None
        pixels = np.asarray(frame)
        if pixels.ndim != 3 or pixels.shape[2] not in (3, 4):
            raise Fault(
                'for a video the environment must take render_mode="rgb_array", and render() must'
                f" return an array of height, width and 3 colours, not {brief(frame)}"
            )
        name = f"{self._episodes.index(episode):02}-{episode.steps:06}.png"
        height, width, _ = pixels.shape
        rows = np.zeros((height, 1 + 3 * width), np.uint8)  # Each starts with its filter: none.
        rows[:, 1:] = pixels[..., :3].reshape(height, -1)
        header = struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0)
        chunks = (b"IHDR" + header, b"IDAT" + zlib.compress(rows.tobytes(), 1), b"IEND")
        (self._folder / name).write_bytes(
            b"\x89PNG\r\n\x1a\n"
            + b"".join(
                struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
                for chunk in chunks
            )
        )
