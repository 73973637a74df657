package mmq.internal.lab.sweep;

import java.util.List;

/**
 * A sweep file, checked.
 *
 * @param cells seed by seed, so that a sweep in progress already compares every learner
 * @param text the file as it was read
 */
record Sweep(List<Cell> cells, SlurmSettings slurm, String text, Places places) {}
