package mmq.internal.lab.check;

import java.util.List;

/**
 * How an agent broke a rule.
 *
 * @param errorTail the last lines of its standard error
 */
record Breach(Rule rule, String expected, String came, List<String> errorTail) {}
