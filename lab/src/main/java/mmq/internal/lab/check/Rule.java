package mmq.internal.lab.check;

/** What an agent must cope with, in the order of the report. */
enum Rule {
  SEAT("taking a seat"),
  LANES("several lanes"),
  EARLY_ENDINGS("lanes that end early"),
  EVALUATION("evaluation rounds"),
  FINISH("a clean finish"),
  BROKEN_STREAM("a broken stream"),
  REPEATED_TICK("a repeated tick"),
  ABORT("an aborted match");

  final String title;

  Rule(String title) {
    this.title = title;
  }
}
