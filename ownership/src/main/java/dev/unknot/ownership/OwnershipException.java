package dev.unknot.ownership;

import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Counts could not be placed in a class. The message has a line for each problem. */
public final class OwnershipException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    private final transient @Nullable List<Problem> problems;

    OwnershipException(List<Problem> problems) {
        super(problems.stream().map(Problem::toString).collect(Collectors.joining("\n")));
        this.problems = problems;
    }

    /** {@return the problems, in order of line; none once the exception has been serialized} */
    public List<Problem> problems() {
        return problems == null ? List.of() : problems;
    }
}
