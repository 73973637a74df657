package mmq.internal.match;

/** What a watcher is told. */
public sealed interface News permits MatchStatus, Evaluation, Recording {}
