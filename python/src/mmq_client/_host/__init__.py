"""The host: offers a PettingZoo or Gymnasium environment to a server, and steps its lanes."""
