package mmq.internal.lab.sweep;

import java.util.List;

/**
 * A sweep file, checked.
 *
 * @param cells seed by seed, so that a sweep in progress already compares every learner
 */
record Sweep(List<Cell> cells, SlurmSettings slurm) {}
