"""The mmq command with a Java runtime of its own. Nothing here is for importing."""
