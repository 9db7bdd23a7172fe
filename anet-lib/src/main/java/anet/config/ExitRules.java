package anet.config;

import anet.base.AnetException;
import java.util.ArrayList;
import java.util.List;

/** Reads the value of an {@code --exit} option, whose ports may be a list such as {@code 80,443,8000-8100}. */
public final class ExitRules {
    private ExitRules() {}

    /** The group whose members may use the rules; empty for the first group. */
    public static String groupOf(String typed) {
        return typed.substring(0, Math.max(0, typed.indexOf('@')));
    }

    /** One rule for each port or range of ports. */
    public static List<ExitRule> parse(String typed) throws AnetException {
        String text = groupOf(typed).isEmpty() ? typed : typed.substring(typed.indexOf('@') + 1);
        int portsStart = text.lastIndexOf(':') + 1;
        List<ExitRule> rules = new ArrayList<>();
        for (String ports : text.substring(portsStart).split(",", -1)) {
            rules.add(ExitRule.parse(text.substring(0, portsStart) + ports, typed));
        }
        return rules;
    }
}
