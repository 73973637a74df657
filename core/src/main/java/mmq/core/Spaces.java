package mmq.core;

/** What one seat sees and what it may do. */
public record Spaces(Box observation, Box action) {}
