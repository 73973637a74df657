package mmq.internal.lab.report;

import java.util.Map;

/**
 * What the runs of a group have in common.
 *
 * @param libraries the versions that the task's dynamics depend on
 */
record Pool(Setting setting, Map<String, String> libraries) {}
