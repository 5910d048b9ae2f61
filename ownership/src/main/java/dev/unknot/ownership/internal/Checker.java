package dev.unknot.ownership.internal;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.MethodNode;

/**
 * Walks every path through a method that is counted by hand, keeping {@link Books} for each. Paths that meet with the
 * same books go on as one, so the work is near linear. It follows tests for null and for immediates, and flags.
 */
public final class Checker {
    /** Past so many different books at one step, flags are forgotten there. */
    private static final int MAX_WITH_FLAGS = 64;

    private static final int MAX_PATHS = 100_000;

    private final Flow flow;
    private final Report report;
    private final Auditor auditor;
    private final Throws thrown;
    private final boolean strict;
    private final BitSet[] live;
    private final Map<Step, Set<List<Object>>> seen = new HashMap<>();
    private final Deque<Path> work = new ArrayDeque<>();
    private int paths;

    private record Path(Step step, Books books) {}

    private Checker(Flow flow, Subject subject, boolean strict) {
        this.flow = flow;
        this.strict = strict;
        report = subject.report;
        auditor = new Auditor(flow, subject);
        thrown = new Throws(flow, subject.classes);
        live = flow.liveness(Checker::addUses);
    }

    public static void checkAll(Subject subject, boolean strict) {
        for (MethodNode method : subject.type.methods) {
            if (Placer.isPending(method)) {
                subject.report.add(
                        Subject.firstLine(method),
                        method.name + " is @AutoCounted, but has no counts yet. Place them before checking.");
            } else if ((method.access & Opcodes.ACC_SYNTHETIC) == 0 && !Names.has(method, Names.NOT_CHECKED)) {
                check(subject, method, () -> subject.contractOf(method), strict);
                new Lambdas(subject, strict).checkIn(method);
            }
        }
    }

    static void check(Subject subject, MethodNode method, Supplier<Contract> contract, boolean strict) {
        if (method.instructions.size() > 0) {
            subject.analyse(method, contract, flow -> {
                if (flow.values().stream().anyMatch(Value::isCounted)) {
                    new Checker(flow, subject, strict).run();
                }
            });
        }
    }

    private static void addUses(Step step, BitSet wanted) {
        Stream.of(step.borrowed, step.stolen, step.lost).flatMap(List::stream).forEach(value -> wanted.set(value.id));
        if (step.calls(Names.REFS, "immediateValue")) {
            wanted.set(step.operands.get(0).id);
        }
        if (step.testsZero()) {
            wanted.set(step.operands.get(0).id);
            step.edges.stream().map(Edge::uncounted).filter(Objects::nonNull).forEach(value -> wanted.set(value.id));
        }
    }

    private void run() {
        Books first = new Books();
        flow.parameters().forEach(parameter -> first.put(parameter, auditor.open(flow.entry(), parameter, first)));
        work.push(new Path(flow.entry(), first));
        while (!work.isEmpty()) {
            if (paths > MAX_PATHS) {
                report.add(
                        flow.entry().line,
                        flow.method().name + " has over " + MAX_PATHS
                                + " different paths to check. Split it, or mark it" + " @CountsNotChecked.");
                return;
            }
            Path path = work.pop();
            visit(path.step(), path.books());
        }
    }

    private void visit(Step step, Books books) {
        auditor.enterOperands(step, books);
        if (Throws.isReckonedWith(step, strict)) {
            followThrow(step, books);
        }
        if (step.returns()) {
            leave(step, books, false);
        }
        auditor.enterResult(step, books);
        for (Edge edge : step.edges) {
            Books next = step.edges.size() == 1 ? books : books.copy();
            if (assume(edge, next)) {
                cross(edge, next);
            }
        }
    }

    private void followThrow(Step step, Books books) {
        boolean unwinding = books.unwinding || (!strict && step.opcode() != Opcodes.ATHROW);
        List<String> declared = step.handlers.isEmpty() ? null : thrown.declaredBy(step, books.inFlight);
        for (Edge edge : step.handlers) {
            if (thrown.mayReach(edge, declared)) {
                Books caught = books.copy();
                caught.unwinding = unwinding && thrown.onlyCleansUp(edge);
                caught.inFlight =
                        !thrown.onlyCleansUp(edge) ? null : books.inFlight != null ? books.inFlight : declared;
                cross(edge, caught);
            }
            if (thrown.mustReach(edge)) {
                return;
            }
        }
        if (!unwinding) {
            leave(step, books, true);
        }
    }

    private void leave(Step step, Books books, boolean byException) {
        if (books.leakedInUnwinding != null) {
            auditor.leaked(books.leakedInUnwinding, step.line, false);
        }
        books.accounts().stream()
                .filter(account -> account.counts > 0)
                .forEach(account -> auditor.leaked(account, step.line, byException && step.opcode() != Opcodes.ATHROW));
    }

    /** Learns what a test shows. Returns false if the path cannot take this edge. */
    private static boolean assume(Edge edge, Books books) {
        if (!edge.from.testsZero()) {
            return true;
        }
        Value uncounted = edge.uncounted();
        Account account = uncounted == null ? null : books.of(uncounted);
        if (account != null) {
            account.untrack();
        }
        Value flag = edge.from.operands.get(0);
        Account.Backing shown = edge.isForZero() ? Account.Backing.FALSE : Account.Backing.TRUE;
        Account known = books.of(flag);
        if (known == null) {
            books.put(flag, new Account(flag, shown, 0));
        }
        return known == null || known.backing == shown;
    }

    private void cross(Edge edge, Books books) {
        books.unwinding |= !strict && Throws.isImpossible(edge.to);
        for (Account gone : books.cross(edge, live[edge.to.index])) {
            if (gone.counts > 0 && books.unwinding) {
                books.leakedInUnwinding = gone;
            } else if (gone.counts > 0) {
                auditor.leaked(gone, edge.from.line, edge.handler != null && edge.from.opcode() != Opcodes.ATHROW);
            }
        }
        if (!books.unwinding && books.leakedInUnwinding != null) {
            auditor.leaked(books.leakedInUnwinding, edge.to.line, false);
            books.leakedInUnwinding = null;
        }
        if (edge.to.incoming.size() > 1) {
            Set<List<Object>> earlier = seen.computeIfAbsent(edge.to, unused -> new HashSet<>());
            if (earlier.size() > MAX_WITH_FLAGS) {
                books.forgetFlags();
            }
            if (!earlier.add(books.summary())) {
                return;
            }
            paths++;
        }
        work.push(new Path(edge.to, books));
    }
}
